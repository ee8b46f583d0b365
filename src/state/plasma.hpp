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
  /// Model::third_component.
  std::vector<double> px, py, pz;

  /// What the whole lattice deposits at unit density, so that a uniform plasma is uniform on the
  /// nodes. It stays as it is when jets are removed.
  std::vector<double> node_volume;
  int per_cell = 1;

  std::size_t size() const { return x.size(); }
};

/// Cold electrons, `per_cell` to a fine cell and fewer to a wide one, ending three cells short of
/// the wall. `occupied(x)`, if given, leaves out the jets where there never is plasma.
JetFamily make_lattice(const Grid& grid, int per_cell,
                       const std::function<bool(double)>& occupied = {});

struct Plasma {
  /// Fills `density` with the electron density in n₀ at s and at each of the positions `x`.
  /// Ions have the same charge density.
  using Profile =
      std::function<void(double s, const std::vector<double>& x, std::vector<double>& density)>;

  Profile profile;
  /// Electrons first; ions follow if they are mobile. A family may be empty.
  std::vector<JetFamily> families;
};

} // namespace aqwake::state
