#pragma once

#include "input/deck/config.hpp"

namespace aqwake::physics::beam_loading {

enum class Loading { none, flat, given };

/// In BeamConfig::modules.
struct LoadingConfig {
  Loading kind = Loading::none;
  input::Profile field; ///< E_z against ξ
  std::optional<double> at;
};

inline bool is_shaped(const input::BeamConfig& beam) {
  return beam.modules.get<LoadingConfig>().kind != Loading::none;
}

} // namespace aqwake::physics::beam_loading
