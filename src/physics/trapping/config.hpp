#pragma once

#include <optional>

namespace aqwake::physics::trapping {

/// In PlasmaConfig::modules.
struct TrappingConfig {
  bool on = false;
  std::optional<double> energy_min; ///< auto
};

inline constexpr const char* beam_name = "trapped";

} // namespace aqwake::physics::trapping
