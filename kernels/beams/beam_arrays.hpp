#pragma once

#include "beam_particle.hpp"
#include "kernels/core/registry.hpp"
#include "kernels/geometry/mesh.hpp"

#include <limits>

namespace aqwake::kernels {

/// The steps from the first to before the second.
struct StepRange {
  int first = 0, end = std::numeric_limits<int>::max();

  constexpr bool holds(int step) const { return step >= first && step < end; }
};

struct RigidBeam {
  int first_layer = 0, layers = 0, first_node = 0, nodes = 0;
  std::size_t offset = 0; ///< into BeamArrays::rigid_jz
  StepRange present;
  double rotation = 0;
  // In a volume, as in state::RigidCurrent.
  int first_node_y = 0, nodes_y = 1;
  bool one_section = false; ///< the layers' scales then follow it in `rigid_jz`
  double centre[2] = {};
};

struct MovingBeam {
  /// It is pushed until all of it has passed its last plane, which may be after it last drives.
  StepRange pushed, present;
  bool carries = false;     ///< its particles' vectors are in use
  int first_plane = 0;      ///< on which it is loaded
  double source_charge = 0; ///< zero for test particles
  double charge_to_mass = 0;
  double core_from = 1, core_to = 0;
  double least_gamma = 0; ///< of the particles that are counted in moments and profiles
  BeamParticle origin;    ///< moments are summed about it, to keep their digits

  constexpr double charge_in(int step) const { return present.holds(step) ? source_charge : 0; }
};

/// A beam's particles in a lane's last block: [begin, leaving) stay, [leaving, end) move on.
struct PoolSpan {
  int begin = 0, leaving = 0, end = 0;
};

/// What beams deposit; `slip` is ρ − j_z.
enum class BeamSource { jz, slip, jy };

/// Weighted sums over a beam's particles, taken about the beam's start values.
enum class Moment { weight, x, px, xx, xpx, pxpx, y, py, yy, ypy, pypy, z, zz, g, gg, count };

/// A beam's sums over a sweep: the moments of all, those of its core, the weight beyond the wall,
/// the weighted γ that the modules' forces took, and the weighted vector that particles carry.
enum class BeamTally { outside = 2 * count_of<Moment>, drag_loss, carried, count = carried + 3 };

/// A plane of z on which a tilted run reports, and the snapshot that takes its particles, if any.
struct Plane {
  double z = 0;
  int snapshot = -1;
  bool in_drift = false;
};

struct BeamArrays : ArrayGroup {
  using ArrayGroup::ArrayGroup;

  Array<RigidBeam> rigid = shared("rigid_beams", sizes().rigid_beams);
  Array<double> rigid_jz = shared("rigid_jz", sizes().rigid_values);
  Array<MovingBeam> moving = shared("moving_beams", sizes().moving_beams);

  /// Each beam's particles together, in the order of their blocks.
  Array<BeamParticle> pool = growing("pool", sizes().beam_particles);
  /// Beside the pool: the particles as a step shows them, and room for sorting. A tilted step may
  /// show a particle on several planes, each in a snapshot of its own.
  Array<BeamParticle> snapshot = growing("snapshot", sizes().beam_particles);
  Array<int> misplaced = growing("misplaced", sizes().beam_particles);
  /// Beam, block in the slab: where its particles end in the pool.
  Array<int, 2> block_end =
      shared("block_end", sizes().moving_beams, sizes().slab_layers / block_layers);
  Array<PoolSpan, 2> spans = scratch("spans", sizes().moving_beams);

  /// Lane, BeamSource, layer in the block, margin and nodes.
  Array<double, 4> sources =
      scratch("beam_sources", sizes().physics.out_of_plane ? 3 : 2, block_layers, row_stride());
  Array<int> present = scratch("beams_present"); ///< whether the lane's block has any beam
  Array<Plane> planes = shared("planes", sizes().moving_beams > 0 ? sizes().planes : 0);
  /// Lane, beam, plane from the step's first, BeamTally.
  Array<double, 4> tallies =
      along_xi("beam_tallies", sizes().moving_beams, sizes().planes_per_step, count_of<BeamTally>);
  /// Lane, beam, layer: the weight that is nearest to it.
  Array<double, 3> profiles = along_xi("beam_profiles", sizes().moving_beams, sizes().layers + 1);
};

} // namespace aqwake::kernels
