#pragma once

namespace aqwake::physics::trapping {

/// In PlasmaConfig::modules.
struct TrappingConfig {
  bool on = false;
};

inline constexpr const char* beam_name = "trapped";

} // namespace aqwake::physics::trapping
