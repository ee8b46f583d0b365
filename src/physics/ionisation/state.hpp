#pragma once

#include "kernels/physics/ionisation/settings.hpp"
#include "state/plasma.hpp"

namespace aqwake::physics::ionisation {

using kernels::ionisation::GasLevel;

/// In Problem::modules: atoms or ions that stay in place and that fields ionise further, level by
/// level. The electrons that they have lost already count in the plasma's profile.
struct Gas {
  state::DensityProfile profile;
  std::vector<GasLevel> levels;
  std::size_t first_family = 0; ///< each level has a family of jets
};

} // namespace aqwake::physics::ionisation
