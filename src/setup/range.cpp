#include "range.hpp"

#include "wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// A weak wake on a ramp is off by 1% at a ramp number of 0.23, and by 14% at 0.8.
constexpr double largest_ramp_number = 0.5;
/// Of the peak density. The number is always large at the foot of a ramp, where the wake is not.
constexpr double foot = 0.25;

} // namespace

// ∂s is a difference over ℓ, so it is wrong once the wake's phase at the window's back changes by
// about a radian over ℓ.
void judge_range(input::Config& config, const PlasmaSurvey& plasma,
                 const std::vector<double>& positions, Advice& advice) {
  double worst_s = 0;
  bool step_bound = false;
  for (std::size_t m = 1; m < positions.size(); ++m) {
    const double s = positions[m];
    const double ds = s - positions[m - 1];
    const double here = plasma.along(s);
    const double before = plasma.along(std::max(s - std::max(ds, *config.model.lag), positions[0]));
    const double number = *config.grid.length * std::abs(constants::plasma_wavenumber(here) -
                                                         constants::plasma_wavenumber(before));
    if (here != before && std::min(here, before) >= foot * plasma.run_peak() &&
        number > advice.ramp_number) {
      advice.ramp_number = number;
      worst_s = s;
      step_bound = ds > *config.model.lag;
    }
  }
  advice.in_range = advice.ramp_number <= largest_ramp_number;
  if (!advice.in_range && config.model.approximation == input::Approximation::aqsa) {
    config.warn(step_bound ? "propagation.ds" : "model.approximation",
                "AQSA is out of its range near s = " + length_text(worst_s) +
                    ": the ramp moves the wake's phase at the window's back by " +
                    number_text(advice.ramp_number) + " rad within one " +
                    (step_bound ? "step" : "lag") +
                    ", and the wake is reliable only ahead of xi = " +
                    length_text(-*config.grid.length * largest_ramp_number / advice.ramp_number) +
                    (step_bound ? "; shorten the step or the window" : "; shorten the window"));
  }
}

} // namespace aqwake::setup
