#pragma once

#include "grid.hpp"

#include <cstddef>
#include <functional>
#include <vector>

namespace aqwake::state {

/// Fills `density` with a number density in n₀ at s and at each of the positions `x`.
using DensityProfile =
    std::function<void(double s, const std::vector<double>& x, std::vector<double>& density)>;

/// The same in a volume, as along(s)·across(s, x, y). If it is separable, the second does not
/// depend on s; if not, the first is one.
struct VolumeProfile {
  std::function<double(double s)> along;
  std::function<double(double s, double x, double y)> across;
  bool separable = true;
};

/// The jets of one plasma species. Jet j starts from the same place with the same momentum at
/// every step; the density enters through its weight alone.
struct JetFamily {
  double charge_sign = -1;
  double charge_to_mass = -1; ///< in e/m_e

  std::vector<double> x;      ///< start positions, rising
  std::vector<double> y;      ///< in a volume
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

  /// For each jet, how many share its cell, and its rank among them from the middle outwards. In a
  /// volume there is only a rank, among two by two neighbours.
  std::vector<int> jets_in_cell, rank_in_cell;

  /// Set for jets whose density of charge is not that of the free electrons. If they have no flux
  /// until a module feeds them, it is the density of what they are fed from.
  DensityProfile profile;
  VolumeProfile volume_profile; ///< the same in a volume; never separable
  bool fed = false;

  bool starts_empty() const { return fed; }
  /// γ − 1 of a jet at the front.
  double thermal_energy(std::size_t jet) const;
  std::size_t size() const { return x.size(); }
};

/// Cold electrons, `per_cell` to a fine cell and fewer to a wide one, ending three cells short of
/// the wall. `occupied(x)`, if given, leaves out the jets where there never is plasma. In a volume
/// it is given the radius, every cell has `per_cell`, which is a square, and the plasma ends one
/// cell short. What lies behind a mirror has no jets.
JetFamily make_lattice(const Grid& grid, int per_cell,
                       const std::function<bool(double)>& occupied = {});

/// In 1/k_p. A beam's changes of size below this hardly change its wake. Ions that move feel more.
constexpr double unfelt_size(bool ions_move) { return ions_move ? 0.05 : 0.3; }

struct Plasma {
  DensityProfile profile; ///< of the free electrons; the ions have the same charge density
  VolumeProfile volume_profile;
  /// The free electrons, then those that modules add. A family may be empty.
  std::vector<JetFamily> families;
  int ion_charge = 1; ///< in e

  std::size_t jets() const;
  const DensityProfile& profile_of(const JetFamily& family) const {
    return family.profile ? family.profile : profile;
  }
  const VolumeProfile& volume_profile_of(const JetFamily& family) const {
    return family.profile ? family.volume_profile : volume_profile;
  }
  /// The density at s where each jet of a family starts, present or in reserve.
  void sample(const JetFamily& family, double s, std::vector<double>& density) const;
};

} // namespace aqwake::state
