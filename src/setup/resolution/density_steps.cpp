#include "step_limit.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {

// The run is cut into stretches over which k_p stays within a band, and each is one step long.
// Unlike a gradient, this is blind to the noise between the rows of a measured profile.
input::Profile density_steps(const input::Config& config, const PlasmaSurvey& plasma) {
  // The band moves the wake's phase at the window's back by 0.15 rad.
  const double band = std::clamp(0.15 * plasma.skin_depth() / *config.grid.length, 0.005, 0.025);
  const double most_bands =
      std::clamp(0.45 * plasma.skin_depth() / (band * *config.grid.length), 1.0, 3.0);
  const double shortest = 0.5 * plasma.skin_depth();
  // k_p over its peak, less steep in the foot of a ramp, where the wake is negligible.
  constexpr double foot = 0.1;
  const auto level_of = [&](double n) { return std::sqrt(n / plasma.peak() + foot); };

  const input::Profile& samples = plasma.samples();
  input::Profile steps;
  double begin = samples.front().position;
  double low = level_of(samples.front().value);
  double high = low;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const input::Point& a = samples[i - 1];
    const input::Point& b = samples[i];
    const double level = level_of(b.value);
    while (level > low + band || level < high - band) {
      low = high = level > low + band ? low + band : high - band;
      const double part = ((low * low - foot) * plasma.peak() - a.value) / (b.value - a.value);
      const double end =
          std::clamp(a.position + part * (b.position - a.position), begin, b.position);
      // AQSA's error goes as the step times the square of the gradient, so that a step on a gentle
      // ramp can span several bands.
      double bands = std::clamp((end - begin) / (1.5 * shortest), 1.0, most_bands);
      if (config.model.scheme == input::Scheme::light_front && end > begin &&
          config.model.approximation == input::Approximation::aqsa) {
        constexpr double tolerated = 0.02;
        const double window = *config.grid.length;
        const double error = light_front_error(bands * band * window / plasma.skin_depth(),
                                               window / (bands * (end - begin)));
        bands *= std::min(std::sqrt(tolerated / error), 1.0);
      }
      const double ds = std::max(bands * (end - begin), shortest);
      if (!steps.empty() && steps.back().value == ds) {
        steps.back().position = end;
      } else {
        steps.push_back({begin, ds});
        steps.push_back({end, ds});
      }
      begin = end;
    }
    low = std::min(low, level);
    high = std::max(high, level);
  }
  return steps;
}

} // namespace aqwake::setup
