#pragma once

#include "grid.hpp"

#include <cstddef>
#include <functional>
#include <vector>

namespace aqwake::state {

/// The jets of one plasma species. Jet j starts from the same place with the same momentum at
/// every step; the density enters through its weight alone.
struct JetFamily {
  double charge_sign = -1;
  double charge_to_mass = -1; ///< in e/m_e

  std::vector<double> x;      ///< start positions, rising
  std::vector<double> volume; ///< the area or width that each stands for
  /// Thermal momenta in the species' own mc: all empty, or one for each jet. They need
  /// Model::out_of_plane.
  std::vector<double> px, py, pz;

  /// What the whole lattice deposits at unit density, so that a uniform plasma is uniform on the
  /// nodes. It stays as it is when jets are removed.
  std::vector<double> node_volume;
  /// The same for transverse currents in a cylinder, such that a flow v ∝ r is exact on the nodes.
  /// With `node_volume` the focusing force would be 6% off on the first node however fine the grid.
  std::vector<double> odd_node_volume;
  int per_cell = 1;

  /// Electrons that are still bound, in this one of Gas::levels; negative for a free species.
  int gas_level = -1;
  /// A cell's jets take turns in a gas: each is fed while the ionised fraction rises from
  /// turn/turns to (turn + 1)/turns. Electrons that are freed far apart in time thus stay apart.
  std::vector<int> turn, turns;

  std::size_t size() const { return x.size(); }
};

/// Cold electrons, `per_cell` to a fine cell and fewer to a wide one, ending three cells short of
/// the wall. `occupied(x)`, if given, leaves out the jets where there never is plasma.
JetFamily make_lattice(const Grid& grid, int per_cell,
                       const std::function<bool(double)>& occupied = {});

/// The tunnelling rate out of one level in a static field E: rate·(field/E)^power·exp(−field/E).
struct GasLevel {
  double rate = 0, field = 1, power = 0;
};

struct Plasma {
  /// Fills `density` with the electron density in n₀ at s and at each of the positions `x`.
  /// Ions have the same charge density.
  using Profile =
      std::function<void(double s, const std::vector<double>& x, std::vector<double>& density)>;

  Profile profile;
  /// Free electrons first; then ions if they are mobile, and a family for each level of the gas.
  /// A family may be empty.
  std::vector<JetFamily> families;

  /// Atoms or ions that stay in place and that fields ionise further, level by level. It needs the
  /// conservative scheme. The electrons that they have lost already count in `profile`.
  struct Gas {
    Profile profile; ///< their number density in n₀
    std::vector<GasLevel> levels;
  } gas;
};

} // namespace aqwake::state
