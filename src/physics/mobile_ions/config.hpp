#pragma once

#include "common/constants.hpp"

namespace aqwake::physics::mobile_ions {

enum class Motion { fixed, mobile };

/// In PlasmaConfig::modules.
struct IonConfig {
  Motion motion = Motion::fixed;
  double mass = constants::proton_mass;
  int charge = 1;              ///< in units of e
  int particles_per_cell = 10; ///< by default that of the electrons
  double temperature = 0;
};

} // namespace aqwake::physics::mobile_ions
