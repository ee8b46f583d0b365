#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace aqwake::diagnostics {

/// The |E_z| that nine tenths of the axis stay below: a wave's amplitude, but not the spike behind
/// a bubble, whose height depends on the grid.
inline double wake_amplitude(std::vector<double> axis_ez) {
  for (double& ez : axis_ez)
    ez = std::abs(ez);
  const auto at = axis_ez.begin() + static_cast<std::ptrdiff_t>(axis_ez.size() * 9 / 10);
  std::nth_element(axis_ez.begin(), at, axis_ez.end());
  return *at;
}

} // namespace aqwake::diagnostics
