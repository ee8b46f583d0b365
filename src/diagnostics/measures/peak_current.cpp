#include "peak_current.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::diagnostics {

namespace {

/// The largest mean over consecutive layers that just hold `wanted`.
double densest_stretch(const std::vector<double>& layer_weight, double wanted) {
  double densest = 0, held = 0;
  std::size_t first = 0;
  for (std::size_t last = 0; last < layer_weight.size(); ++last) {
    held += layer_weight[last];
    while (first < last && held - layer_weight[first] >= wanted)
      held -= layer_weight[first++];
    if (held >= wanted)
      densest = std::max(densest, held / static_cast<double>(last - first + 1));
  }
  return densest;
}

} // namespace

double peak_layer_weight(const std::vector<double>& layer_weight, std::size_t particles) {
  constexpr double noise_deviations = 4;
  constexpr double fewest_particles = 50;
  const double total = std::accumulate(layer_weight.begin(), layer_weight.end(), 0.0);
  if (total <= 0 || particles == 0)
    return 0;

  const auto count = static_cast<double>(particles);
  double share = std::min(0.25, 4 / std::cbrt(count));
  double peak = densest_stretch(layer_weight, share * total);
  for (share /= 3; share * count >= fewest_particles; share /= 3) {
    const double noise = noise_deviations / std::sqrt(share * count);
    peak = std::max(peak, densest_stretch(layer_weight, share * total) * (1 - noise));
  }
  return peak;
}

} // namespace aqwake::diagnostics
