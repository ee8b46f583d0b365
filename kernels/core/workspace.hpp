#pragma once

#include "kernels/beams/beam_particle.hpp"
#include "layout.hpp"
#include "quad.hpp"
#include "step.hpp"

#include <Kokkos_Core.hpp>

#include <cstdint>

namespace aqwake::kernels {

using Space = Kokkos::DefaultExecutionSpace;
template <class Shape>
using Array = Kokkos::View<Shape, Kokkos::LayoutRight, Space::memory_space>;

using Complex = Kokkos::complex<double>;

/// Zeros before node 0 of every row. One is a ghost for stencils; eight keep the row aligned.
inline constexpr int row_margin = 8;

struct Physics {
  Geometry geometry = Geometry::cylindrical;
  bool advanced = true;
  bool paper = false;
  bool third = false;          ///< the third momentum and the out-of-plane fields
  bool changing_beams = false; ///< some beam's current depends on s
  bool envelope = false;
  bool radiation = false; ///< of some beam
  bool trapping = false;  ///< into the last of the moving beams
  int jet_components = 4;
  double external_bz = 0;
  double max_acceleration = 35;
  double substep_phase = 0.2;
  double least_chi = 0;    ///< keeps a planar quasistatic layer in vacuum from being singular
  double light_start = 0;  ///< per length; separates wake from light at the first step
  double light_cutoff = 0; ///< a wavenumber well below every carrier's
};

/// Tiles of one species that are pushed together and deposit on one grid.
struct JetPart {
  int first_tile = 0, tiles = 0;
  int grid = 0;
  int middle_node = 0; ///< around which its jets start
  JetReal charge_to_mass = -1;
  bool from_gas = false;
};

/// Deposits are unsigned until they are collected.
struct DepositGrid {
  int family = 0;
  double charge_sign = -1;
  double charge_to_mass = -1;
};

struct RigidBeam {
  int first_layer = 0, layers = 0, first_node = 0, nodes = 0;
  std::size_t offset = 0; ///< into Workspace::rigid_jz
  int start_step = 0;
  double rotation = 0;
};

struct MovingBeam {
  int start_step = 0;
  double source_charge = 0; ///< zero for test particles
  double charge_to_mass = 0;
  double radiation = 0;
  double core_from = 1, core_to = 0;
  BeamParticle origin; ///< moments are summed about it, to keep their digits
};

/// A beam's particles in a lane's last block: [begin, leaving) stay, [leaving, end) move on.
struct PoolSpan {
  int begin = 0, leaving = 0, end = 0;
};

struct LaserAxis {
  double x = 0, angle = 0; ///< x + angle·s
};

struct EnvelopeLaser {
  double wavenumber = 1;
  bool circular = false;
  LaserAxis axis;
};

/// ∫|â|², with x and with x²; the energy in a unit of ζ; and |â| on the laser's axis.
struct EnvelopeSummary {
  double power = 0, first = 0, second = 0, energy = 0, on_axis = 0;
};

/// The rate of tunnelling in a field E is rate·(field/E)^power·exp(−field/E).
struct GasLevel {
  double rate = 0, field = 1, power = 0;
};

/// A jet that a level of the gas feeds, while its ionised share goes from turn/turns to the next.
struct GasJet {
  int place = 0, level = 0;
  int node = 0; ///< the one below its start
  double past_node = 0;
  double x = 0, volume = 0;
  double turn = 0, turns = 1;
};

/// What trapping knows of a layer: the mean of ψ on the axis over earlier steps, and dζ/ds of the
/// wake's phase.
struct Trail {
  double mean_psi = 0, recession = 0;
  bool in_rear = false; ///< ψ is negative
};

/// A trapped electron before its first push, and dζ/ds of the wake that caught it.
struct Birth {
  BeamParticle particle;
  double recession = 0;
};

/// Which step and block a lane works on in this launch.
struct Cursor {
  int lane = 0, block = 0;
  Step step;
};

/// All device memory. Arrays that start with `lane` hold what one step needs while it sweeps.
struct Workspace {
  Mesh mesh;
  Physics physics;
  int first_block = 0; ///< of this process's slab

  Array<double**> tables;         ///< Table, node
  Array<double**> jet_per_volume; ///< 2·family for even sources and the next for odd ones, node
  Array<JetPart*> parts;
  Array<DepositGrid*> grids;
  Array<int*> tracked;
  Array<LaserAxis*> lasers;
  Array<Cursor*> cursors;

  Array<JetReal**> jets;          ///< lane, (tile, component, jet)
  Array<std::uint8_t**> marks;    ///< lane, jet: already counted as capped or lost
  Array<double***> rows;          ///< lane, Row, node
  Array<double**> background;     ///< lane, node: the charge of immobile ions
  Array<JetQuad***> forces;       ///< lane, {in plane, out of it, envelope}, 1 + node
  Array<JetQuad***> deposits;     ///< lane, grid, 1 + node: Q·{p_x/u, a, 1/u, a + 1}
  Array<JetReal***> deposits_y;   ///< lane, grid, 1 + node: Q·p_y/u
  Array<double***> tallies;       ///< lane, part, Tally
  Array<double***> summaries;     ///< lane, layer, Summary
  Array<Quad<double>***> paths;   ///< lane, tracked jet, layer: {x, p_x, p_z, γ}
  Array<Quad<double>****> record; ///< lane, Record, layer in block (0: the one before), 1 + node

  Array<JetReal**> jet_history;  ///< layer in slab, (tile, component, jet)
  Array<double***> node_history; ///< layer in slab, slot, node
  int memory_slot[count_of<Memory>] = {};

  Array<EnvelopeLaser*> envelope_lasers;
  Array<Complex****> envelope_rows;   ///< lane, envelope, EnvelopeRow, node
  Array<Complex***> envelope_history; ///< layer in slab, envelope, node; at first the pulse
  Array<Complex****> envelope_record; ///< lane, envelope, layer in block, node
  Array<EnvelopeSummary***> envelope_summaries; ///< lane, envelope, layer

  Array<GasLevel*> gas_levels;
  Array<GasJet*> gas_jets;
  /// lane, {density, then for each level its ionised share now and a layer back}, node
  Array<double***> gas;

  Array<Trail**> trails;  ///< lane, layer
  Array<Birth**> nursery; ///< lane, birth in its block
  Array<int*> births;     ///< lane

  Array<RigidBeam*> rigid_beams;
  Array<double*> rigid_jz;
  Array<MovingBeam*> beams;
  Array<BeamParticle*> pool;      ///< each beam's particles together, in the order of their blocks
  Array<BeamParticle*> snapshot;  ///< beside the pool, on steps that show particles
  Array<int*> misplaced;          ///< beside the pool, for sorting
  Array<int**> block_end;         ///< beam, block in slab
  Array<PoolSpan**> spans;        ///< lane, beam
  Array<double****> beam_sources; ///< lane, BeamSource, layer in block, node
  Array<int*> beams_present;      ///< lane: whether its block has any beam
  Array<double***> beam_tallies;  ///< lane, beam, Moment and BeamTally
  Array<double***> beam_profiles; ///< lane, beam, layer
};

} // namespace aqwake::kernels
