#pragma once

namespace aqwake::physics::radiation {

/// In BeamConfig::modules.
struct RadiationConfig {
  bool on = false;
};

} // namespace aqwake::physics::radiation
