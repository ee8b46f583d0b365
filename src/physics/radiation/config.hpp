#pragma once

namespace aqwake::physics::radiation {

/// In BeamConfig::modules.
struct RadiationConfig {
  bool reaction = false, spectrum = false;
};

} // namespace aqwake::physics::radiation
