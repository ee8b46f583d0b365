#pragma once

#include <optional>
#include <vector>

namespace aqwake::physics::spin {

/// In BeamConfig::modules.
struct SpinConfig {
  std::vector<double> polarisation; ///< three components, or none
  std::optional<double> anomaly;
};

/// In Beam::modules: (g − 2)/2.
struct Anomaly {
  double value = 0;
};

} // namespace aqwake::physics::spin
