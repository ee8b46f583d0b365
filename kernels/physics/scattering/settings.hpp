#pragma once

#include <cstdint>
#include <vector>

namespace aqwake::kernels::scattering {

/// Of the scattering along z: the variance that one component of p⊥ has gained since the run's
/// start, for an electron at the speed of light.
struct Gained {
  double z = 0, variance = 0;
};

struct Scatterer {
  bool on = false;
  std::uint64_t seed = 0;
};

/// Its presence turns the module on.
struct Settings {
  std::vector<Gained> table; ///< at least two points, by rising z
};

} // namespace aqwake::kernels::scattering
