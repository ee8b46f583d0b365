#include "schedule.hpp"

#include <algorithm>

namespace aqwake::state {

std::vector<Step> make_schedule(const std::vector<double>& positions, const Differencing& rule) {
  std::vector<Step> steps(positions.size());
  double behind = 0; // from the running mean of s to this step
  for (std::size_t m = 0; m < steps.size(); ++m) {
    Step& step = steps[m];
    const bool last = m + 1 == steps.size();
    step.index = static_cast<int>(m);
    step.s = positions[m];
    step.s_before = positions[m > 0 ? m - 1 : m];
    step.s_next = last ? step.s : positions[m + 1];
    if (!rule.aqsa) {
      continue;
    }
    if (m > 0) {
      step.per_lag = 1 / behind;
      step.per_ds = steps[m - 1].next_per_ds;
      step.theta = rule.theta;
    }
    if (last) {
      continue;
    }
    const double ds = step.s_next - step.s;
    step.next_per_ds = 1 / ds;
    step.next_theta = rule.theta;
    // The mean is to trail the next step by max(ds, lag). All before the first step is like it.
    const double trail = std::max(rule.lag - ds, 0.0);
    if (m > 0) {
      step.blend = std::clamp(1 - trail / behind, 0.0, 1.0);
    }
    behind = ds + (m > 0 ? (1 - step.blend) * behind : trail);
  }
  return steps;
}

} // namespace aqwake::state
