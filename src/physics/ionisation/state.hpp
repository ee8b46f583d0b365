#pragma once

#include "kernels/physics/ionisation/settings.hpp"
#include "state/plasma.hpp"

namespace aqwake::physics::ionisation {

using kernels::ionisation::GasLevel;

/// Atoms or ions that fields ionise further, level by level. The electrons that they have lost
/// already count in the plasma's profile.
struct Gas {
  state::DensityProfile profile;
  std::vector<GasLevel> levels;
  int charge = 0; ///< at the start
  /// Each level has a family of electrons. Each lies within the one before, and in the same order.
  std::size_t first_family = 0;
  /// If the ions move: a family for each charge that they can have, from the lowest.
  std::size_t first_ions = 0;

  bool moves() const { return first_ions > 0; }
  /// The family of the ions that have lost so many more electrons, unless those are atoms.
  std::size_t ion_family(std::size_t lost) const {
    return first_ions + lost - (charge == 0 ? 1 : 0);
  }
  /// The family that has a jet wherever the gas is followed.
  std::size_t widest_family() const { return moves() ? first_ions : first_family; }
};

/// In Problem::modules. Those that stay in place come first.
using Gases = std::vector<Gas>;

} // namespace aqwake::physics::ionisation
