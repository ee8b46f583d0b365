#include "presence.hpp"

#include "state/tilted_steps.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

int nearest_plane(const state::Problem& problem, double metres) {
  const double s = metres / problem.units.length;
  const auto before = [s](const state::Step& plane) { return (plane.s + plane.s_next) / 2 < s; };
  return static_cast<int>(
      std::partition_point(problem.steps.begin(), problem.steps.end() - 1, before) -
      problem.steps.begin());
}

} // namespace

bool is_in_run(const input::LaserConfig& laser, const input::PropagationConfig& run) {
  return laser.start.value_or(run.start) <= run.end && laser.end.value_or(HUGE_VAL) > run.start;
}

void demand_steps(const Pulse& pulse, StepRule rule, const input::Config& config,
                  Demands& demands) {
  const input::PropagationConfig& run = config.propagation;
  const double start = pulse.start > run.start ? pulse.start : -HUGE_VAL;
  const double end = pulse.end < run.end ? pulse.end : HUGE_VAL;
  for (const double edge : {start, end}) {
    if (std::isfinite(edge)) {
      demands.stops.push_back(edge);
    }
  }
  rule.step_at = [=, &config, own = rule.step_at](double s, double density, const char** cause) {
    const double ds = s < start || s > end ? Demands::any : own(s, density, cause);
    // Beams feel a wake for up to a step and a half longer than it lasts.
    const bool sharp = (s == start || s == end) && density > 0 && !config.propagation.fixed_steps();
    return sharp ? std::min(ds, *config.grid.length) : ds;
  };
  demands.steps.push_back(std::move(rule));
}

Presence place_in_run(const Pulse& pulse, state::Problem& problem) {
  Presence at{nearest_plane(problem, pulse.start), nearest_plane(problem, pulse.end)};
  const std::vector<state::Step>& sweeps = problem.sweeps();
  const double start = problem.steps[at.first_plane].s, end = problem.steps[at.last_plane].s;
  const auto count_if = [&](const auto& is_before) {
    return static_cast<int>(std::partition_point(sweeps.begin(), sweeps.end() - 1, is_before) -
                            sweeps.begin());
  };
  at.first_sweep = count_if([&](const state::Step& sweep) { return sweep.s_next <= start; });
  const double span = state::plane_span(problem);
  at.last_sweep = count_if([&](const state::Step& sweep) { return sweep.s < end + span; });

  // Its wake takes about a window to build up, and as long to leave.
  const double margin = 4 * span;
  const auto planes = static_cast<int>(problem.steps.size());
  for (state::Step& plane : problem.steps) {
    const bool comes = at.first_plane > 0 && plane.index > 0 && plane.s_next + margin >= start &&
                       plane.s_before <= start + margin;
    const bool goes = at.last_plane + 1 < planes && plane.index > at.last_plane &&
                      plane.s_before <= sweeps[at.last_sweep].s_next + margin;
    plane.light_changes |= comes || goes;
  }
  return at;
}

std::vector<state::Step>* begin_anew(int sweep, const input::Config& config,
                                     state::Problem& problem) {
  std::vector<state::Step>& sweeps =
      problem.tilted_steps.empty() ? problem.steps : problem.tilted_steps;
  if (sweep == 0 || sweep >= static_cast<int>(sweeps.size())) {
    return nullptr;
  }
  state::start_anew(
      sweeps, sweep,
      {problem.model.aqsa, *config.model.lag / problem.units.length, *config.model.theta});
  return &sweeps;
}

} // namespace aqwake::setup
