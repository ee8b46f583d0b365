#pragma once

#include "kernels/core/quad.hpp"
#include "kernels/core/registry.hpp"

#include <cstdint>

namespace aqwake::kernels {

/// Jets are stored in tiles, each component of a tile in one run of this length.
inline constexpr int tile_jets = 64;

/// The components of a jet. `psi` is γ − p_z − 1 and `flux` the weight Q; a history holds the mean
/// of bQ in its place. In a cylinder, jets with a p_y move in Cartesian x and y, to pass the axis
/// safely.
enum class JetComponent { x, px, psi, flux, py, y };

/// How many of the components a model uses.
constexpr int jet_components(Geometry geometry, bool out_of_plane) {
  return is_volume(geometry) ? 6 : 4 + int{out_of_plane} + int{out_of_plane && has_axis(geometry)};
}
constexpr int jet_components(const Physics& physics) {
  return jet_components(physics.geometry, physics.out_of_plane);
}

/// Where the first component of the jet at `place` lies.
constexpr int jet_offset(int place, int components) {
  return place / tile_jets * tile_jets * components + place % tile_jets;
}

/// Tiles of one species that are pushed together and deposit on one grid.
struct JetPart {
  int first_tile = 0, tiles = 0;
  int grid = 0;
  int middle_node = 0; ///< around which its jets start
  JetReal charge_to_mass = -1;
  bool starts_empty = false; ///< its jets have no flux until a module feeds them
};

/// Deposits are unsigned until they are collected.
struct DepositGrid {
  int family = 0;
  double charge_sign = -1;
  double charge_to_mass = -1;
};

/// The quad that jets deposit: Q·{p_x/u, a, 1/u, a + 1}.
enum class Deposit { jx, jz, chi, charge };

/// The quads of forces that jets gather, and the components of the last. Φ and ∂sΦ are taken midway
/// through the layer, as the fields are.
enum class ForcePlane { in_plane, out_of_plane, ponderomotive, count };
enum class PonderomotiveForce { dx, phi, phi_at_end, ds };

/// Sums over a sweep, for one part of the jets.
struct JetTally {
  double kinetic = 0, wall = 0;
  double capped = 0, lost = 0, capped_flux = 0;
  double fastest = 0;
};

/// Where a jet is; x and p_x are radial if it has a y.
struct PathPoint {
  double x = 0, px = 0, pz = 0, gamma = 1;
};

struct JetArrays : ArrayGroup {
  explicit JetArrays(Registry& registry) : ArrayGroup(registry, registry.sizes().has_lines()) {}

  Array<JetPart> parts = shared("jet_parts", sizes().jet_parts);
  Array<DepositGrid> grids = shared("deposit_grids", sizes().deposit_grids);
  /// Family, {for even sources, for odd ones}, node.
  Array<double, 3> per_volume = shared("jet_per_volume", sizes().jet_families, 2, row_stride());
  Array<int> tracked = shared("tracked_jets", sizes().tracked_jets);

  /// Lane, (tile, component, jet), with a spare tile to prefetch.
  Array<JetReal, 2> state =
      along_xi("jet_state", (sizes().jets + tile_jets) * jet_components(sizes().physics));
  static constexpr const char* stored_name = "jets";
  /// The running mean over earlier steps, laid out alike.
  Array<JetReal, 2> mean = along_s(
      stored_name, sizes().physics.aqsa ? sizes().jets* jet_components(sizes().physics) : 0);
  /// The jets of the step before, in runs of second order.
  static constexpr const char* stored_last_name = "last_jets";
  Array<JetReal, 2> last =
      along_s(stored_last_name,
              sizes().physics.second_order ? sizes().jets* jet_components(sizes().physics) : 0);
  /// Lane, jet: whether it has been counted as capped or lost.
  Array<std::uint8_t, 2> marks = along_xi("jet_marks", sizes().jets + 1);
  Array<JetTally, 2> tallies = along_xi("jet_tallies", sizes().jet_parts);
  /// Lane, tracked jet, layer.
  Array<PathPoint, 3> paths = along_xi("jet_paths", sizes().tracked_jets, sizes().layers + 1);

  // These have a ghost node at either end.
  Array<JetQuad, 3> forces = scratch("jet_forces", count_of<ForcePlane>, sizes().nodes + 2);
  Array<JetQuad, 3> deposits = scratch("jet_deposits", sizes().deposit_grids, sizes().nodes + 2);
  /// Q·p_y/u.
  Array<JetReal, 3> deposits_y =
      scratch("jet_deposits_y", sizes().deposit_grids, sizes().nodes + 2);
};

} // namespace aqwake::kernels
