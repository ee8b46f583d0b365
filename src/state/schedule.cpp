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

void start_anew(std::vector<Step>& steps, std::size_t first, const Differencing& rule) {
  // A running mean has forgotten its start once a step is longer than the lag.
  std::vector<double> positions{steps[first].s};
  for (std::size_t m = first + 1; m < steps.size(); ++m) {
    positions.push_back(steps[m].s);
    if (steps[m].s - steps[m].s_before >= rule.lag) {
      break;
    }
  }
  const std::vector<Step> fresh = make_schedule(positions, rule);
  steps[first].forgets = true;
  for (std::size_t k = 0; k < fresh.size(); ++k) {
    Step& step = steps[first + k];
    step.per_lag = fresh[k].per_lag;
    step.per_ds = fresh[k].per_ds;
    step.theta = fresh[k].theta;
    if (k + 1 < fresh.size()) {
      step.blend = fresh[k].blend;
      step.lead = 0;
      step.next_per_ds = fresh[k].next_per_ds;
    }
  }
}

} // namespace aqwake::state
