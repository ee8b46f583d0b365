#pragma once

#include <cstdint>
#include <optional>

namespace aqwake::physics::scattering {

/// In BeamConfig::modules.
struct ScatteringConfig {
  bool on = false;
};

/// In PlasmaConfig::modules.
struct NucleusConfig {
  std::optional<std::int64_t> atomic_number;
};

} // namespace aqwake::physics::scattering
