#include "long_window.hpp"

#include <algorithm>

namespace aqwake::setup {
namespace {

/// By how much the window is longer than so many skin depths.
double excess(double skin_depths, const input::Config& config, const Scene& scene) {
  if (config.model.approximation != input::Approximation::aqsa ||
      config.model.scheme != input::Scheme::conservative || scene.plasma.vacuum() ||
      !scene.demands.steps.empty()) {
    return 0;
  }
  return std::max(*config.grid.length -
                      skin_depths / constants::plasma_wavenumber(scene.plasma.run_peak()),
                  0.0);
}

} // namespace

// A long lag costs accuracy on ramps, so it is kept for windows in which little of that is left.
double automatic_lag(const input::Config& config, const Scene& scene) {
  // In 1/k_p at the profile's maximum. Shorter lags let the second bucket ring after a corner.
  constexpr double usual_lag = 1.4;
  return config.model.scheme == input::Scheme::conservative
             ? std::max(usual_lag * scene.plasma.skin_depth(), excess(150, config, scene))
             : 0;
}

// With the usual lag, runs go unstable below about 0.75/k_p in a window of 100/k_p, and below about
// 3/k_p in one of 330/k_p. With a lag of half that window they stay stable at 0.75/k_p.
double shortest_stable_step(const input::Config& config, const Scene& scene) {
  return *config.model.lag < *config.grid.length / 2 ? excess(60, config, scene) / 27 : 0;
}

} // namespace aqwake::setup
