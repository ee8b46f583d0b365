#pragma once

#include "kernels/core/core_arrays.hpp"
#include "kernels/geometry/shape.hpp"
#include "mesh.hpp"

namespace aqwake::kernels::volume {

/// W = (E_x − B_y, E_y + B_x) is the force on a charge that moves at c, and C = (B_y, −B_x), so
/// that E = W + C. A name with a gap behind it stands for an x and a y component. A suffix 1 or 2
/// counts layers back from the one being solved.

/// What a lane carries from layer to layer. Between layers, `w1` is the newest W.
enum class Carried {
  w1 = 0,
  c1 = 2,
  c2 = 4,
  ampere = 6,  ///< the part of W that Ampère's law has integrated
  w_slope = 8, ///< its ∂ζ
  j1 = 10,
  chi1 = 12,
  rest1 = 14,
  // The extrapolations to the middle of the layer, and what the jets are to feel there.
  w_guess = 16,
  e_guess = 18,
  w_force = 20,
  e_force = 22,
  ez1 = 24,
  ez_guess,
  ez_force,
  bz1,
  bz2,
  bz_guess,
  bz_force,
  charge,       ///< ρ − j_z
  stray,        ///< the part of it that no current has brought
  beam_charge1, ///< the beams' part of it
  outflow1,     ///< div j + ½∂s(ρ + j_z − S)
  count
};

/// What means nothing once a layer is done.
enum class Work {
  j = 0,
  chi = 2,
  source = 4,
  c = 6,
  flux = 8, ///< the vector whose divergence is the source of E_z
  // The three direct solves: at first their sources.
  ez = 10,
  phi,
  bz,
  jz,
  flow, ///< (ρ + j_z)/2
  // Three for each solver.
  residual,
  ratio = residual + 3,
  turned = ratio + 3,
  count = turned + 3
};

/// What a layer keeps from step to step. All are zero in undisturbed plasma, so that single
/// precision is enough.
enum class Kept { wave = 0, v = 2, bz_wave = 4, flow, count };

/// Before the first step, the history holds any light that the fields are to carry.
constexpr bool keeps_history(const Physics& physics) {
  return physics.tilt > 0 || physics.fast_fields;
}

/// Two quads of an entry: of what lies on edges along x, and of what lies on nodes along x.
template <class T>
struct Pair {
  Quad<T> edge, node;

  KOKKOS_FORCEINLINE_FUNCTION Packed<T> load(bool of_edge) const {
    return Packed<T>(of_edge ? edge : node);
  }
};
/// The components of a pair of fields. B_z is in `edge` and E_z in `node`.
enum class Force { w, e, z, phi };
/// The components of a pair of deposits. The first two are only in `node`.
enum class Source { charge, flow, chi, j };
/// Φ midway through the layer and at its end, and ∂sΦ.
enum class Potential { middle, end, ds };
/// The share of a fed jet that is new in this layer, and how far from its home that joins it, at
/// rest and at the layer's end.
enum class Newcomers { share, x, y, count };
/// The last quad of a block's record.
enum class Shown { rho, electrons, ions, phi_zeta };

/// Sums over a layer, or over one row of it.
struct FieldSums {
  double poynting = 0, beam_work = 0;
  double energy = 0, rim = 0;            ///< that the fields carry across the layer
  double false_charge[gauss_radii] = {}; ///< div W − ρ + j_z
};
/// Sums over the jets in a layer, or over a part of them.
struct JetSums {
  JetTally tally;
  double carried = 0, electrons = 0; ///< the kinetic energy and the weight that cross the layer
};
struct LayerSums {
  double axis_ez = 0;
  FieldSums fields;
  JetSums jets;
};
/// The rows of a grid that hold deposits.
struct Rows {
  int first = 0, end = 0;
};

struct Arrays : ArrayGroup {
  using ArrayGroup::ArrayGroup;

  static constexpr int components = jet_components(Geometry::cartesian, true);
  /// The entries of an array over a layer.
  static double entries(const Sizes& sizes) {
    return padded((sizes.cells[0] + most_lines + 2) * stride_of(sizes.cells[1]));
  }
  /// The same for arrays that no solver touches.
  static double few_entries(const Sizes& sizes) {
    return padded((sizes.cells[0] + 3) * stride_of(sizes.cells[1]));
  }

  Mesh mesh;
  double handover = 0; ///< the rate at which stray charge is handed to Ampère's law
  double edge_spread =
      0;             ///< the variance of the electron jets' weights on edges, at rest, in cells²
  bool warm = false; ///< jets start with momenta
  bool separable = true;

  /// Axis, AxisRow, node.
  Array<double, 3> axis_rows = shared("volume/axis_rows", 2, count_of<AxisRow>, longest() + 8);
  Array<Quad<double>, 2> spans = shared("volume/spans", 2, longest() + 1);
  Array<std::uint16_t, 2> bins =
      shared("volume/bins", 2, std::max(sizes().bins[0], sizes().bins[1]));
  /// Of ∂y², on nodes and between them. The matrices lead to the modes and back, when a row is
  /// multiplied by them.
  Array<double, 2> eigenvalues = shared("volume/eigenvalues", 2, stride_of(sizes().cells[1]));
  Array<double, 4> transforms =
      shared("volume/transforms", 2, 2, sizes().cells[1], stride_of(sizes().cells[1]));

  Array<double, 3> carried = along_xi("volume/carried", count_of<Carried>, entries(sizes()));
  Array<double, 3> work = scratch("volume/work", count_of<Work>, entries(sizes()));
  /// Layer, Kept, (i, j) without gaps. Steps that keep nothing use a lane's spare rows.
  Array<float, 3> mean = along_s("volume/mean", kept_if(keeps_history(sizes().physics)), cells());
  Array<float, 3> last = along_s("volume/last", kept_if(sizes().physics.second_order), cells());
  /// Layer, (i, j): the beams' (ρ + j_z)/2 at the step before.
  Array<float, 2> beam_flow = along_s(
      "volume/beam_flow", sizes().physics.tilt > 0 && sizes().physics.changing_beams ? cells() : 0);
  Array<float, 4> spare = scratch("volume/spare", 2, count_of<Kept>, cells());

  Array<JetPart> parts = shared("volume/jet_parts", sizes().jet_parts);
  Array<DepositGrid> grids = shared("volume/deposit_grids", sizes().deposit_grids);
  /// In tiles: where each jet starts and with which momenta, and as its flux its area.
  Array<JetReal> homes = shared("volume/homes", sizes().jets* components);
  /// Lane, tiles: each jet's departure from a jet at rest at its home.
  Array<JetReal, 2> jets = along_xi("volume/jets", sizes().jets* components);
  /// Layer, tiles: the same of earlier steps, with bQ − n/2 as the flux.
  Array<float, 2> mean_jets =
      along_s(JetArrays::stored_name, sizes().physics.tilt > 0 ? sizes().jets * components : 0);
  Array<float, 2> last_jets = along_s(JetArrays::stored_last_name,
                                      sizes().physics.second_order ? sizes().jets* components : 0);
  /// Lane, jet: the sub-steps that it needs beyond the first, and whether it has been counted as
  /// capped or lost.
  Array<JetReal, 2> substeps = along_xi("volume/substeps", sizes().jets);
  Array<std::uint8_t, 2> marks = along_xi("volume/marks", sizes().jets);
  Array<int> tracked = shared("volume/tracked", sizes().tracked_jets);
  Array<PathPoint, 3> paths = along_xi("volume/paths", sizes().tracked_jets, sizes().layers + 1);

  /// The undisturbed plasma, if it is separable: the density at each jet's home, and the charge of
  /// the immobile ions at each node, both for a density of one along s.
  Array<JetReal> section = shared("volume/section", sizes().jets);
  Array<double> background = shared("volume/background", few_entries(sizes()));
  /// Lane, knot, jet or node: the same where it is not, at the knots on either side; see `Knots`.
  Array<JetReal, 3> knot_section = along_xi("volume/knot_section", knots(), sizes().jets);
  Array<double, 3> knot_background =
      along_xi("volume/knot_background", knots(), few_entries(sizes()));
  /// Lane, jet: the density of what a module has fed to a jet that starts empty.
  Array<JetReal, 2> fed = along_xi("volume/fed", knots() / 2 * sizes().jets);
  /// Lane, Newcomers, jet.
  Array<JetReal, 3> newcomers =
      scratch("volume/newcomers", count_of<Newcomers>, knots() / 2 * sizes().jets);

  Array<Pair<JetReal>, 2> forces = scratch("volume/forces", few_entries(sizes()));
  Array<JetQuad, 2> potential =
      scratch("volume/potential", sizes().physics.ponderomotive ? few_entries(sizes()) : 0);
  /// Lane, grid, entry. The first component of `edge` takes the charge that fed jets leave at home.
  Array<Pair<JetReal>, 3> deposits =
      scratch("volume/deposits", sizes().deposit_grids, few_entries(sizes()));
  Array<Rows, 2> touched = scratch("volume/touched", sizes().deposit_grids);

  /// Lane, layer in the block, entry: ρ − j_z, (ρ + j_z)/2 and j of the beams, times the area.
  Array<Pair<double>, 3> beam_sources =
      scratch("volume/beam_sources", block_layers, few_entries(sizes()));
  /// Lane, layer in the block (0 is the one before it), entry.
  Array<Pair<double>, 3> record = scratch("volume/record", block_layers + 1, few_entries(sizes()));
  Array<Quad<double>, 3> shown = scratch("volume/shown", block_layers + 1, few_entries(sizes()));

  Array<FieldSums, 3> row_sums = scratch("volume/row_sums", block_layers, sizes().cells[0]);
  Array<JetSums, 3> part_sums = scratch("volume/part_sums", block_layers, sizes().jet_parts);
  Array<LayerSums, 2> sums = along_xi("volume/sums", sizes().layers + 1);

private:
  double longest() const { return std::max(sizes().cells[0], sizes().cells[1]); }
  double cells() const { return sizes().cells[0] * sizes().cells[1]; }
  double knots() const { return sizes().changing_section ? 2 : 0; }
  static int kept_if(bool kept) { return kept ? count_of<Kept> : 0; }
};

/// A plasma that is not separable is sampled at knots along a step, and is linear between them.
/// They lie as far apart in z as the steps do, in whole blocks. Knot k is kept in place k mod 2.
struct Knots {
  int blocks; ///< from one to the next

  KOKKOS_INLINE_FUNCTION Knots(const Step& step, const Physics& physics, double dzeta) {
    const double each = physics.tilt * dzeta * block_layers;
    blocks =
        each > 0 ? 1 + static_cast<int>(at_most((step.s - step.s_before) / each, 1e8)) : 100000000;
  }
};

} // namespace aqwake::kernels::volume
