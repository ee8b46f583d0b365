#include "tilted_steps.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace aqwake::state {
namespace {

/// A difference of second order is stable while no step is 1 + √2 times the one before.
constexpr double largest_ratio = 2.2;
/// In layers. A layer guesses its ∂s terms from those before it, which is unstable in shorter
/// steps.
constexpr double shortest_step = 2;
/// In windows. The ∂s terms of longer steps are so small that their order does not matter.
constexpr double longest_second_order = 2;

/// The step that each gap between planes asks for. One short gap among long ones, as an output
/// leaves, asks for no more than they do.
std::vector<double> wanted_steps(const std::vector<Step>& planes) {
  std::vector<double> wanted;
  const auto gap = [&](std::size_t k) {
    return k + 1 < planes.size() ? planes[k + 1].s - planes[k].s : 0;
  };
  for (std::size_t k = 0; k + 1 < planes.size(); ++k) {
    wanted.push_back(std::max(gap(k), std::min(gap(k + 1), k > 0 ? gap(k - 1) : gap(k + 1))));
    if (k + 2 == planes.size() && k > 0) {
      wanted.back() = std::max(gap(k), gap(k - 1));
    }
  }
  return wanted;
}

std::vector<double> positions_of(const std::vector<Step>& planes, double span, double shortest) {
  const std::vector<double> wanted = wanted_steps(planes);
  std::vector<double> positions{planes.front().s};
  // The gaps that the window still covers and that no later one undercuts, the shortest first.
  std::deque<std::size_t> covered;
  double limit = wanted.front();
  const auto next_limit = [&] {
    while (covered.size() > 1 && planes[covered.front() + 1].s + span <= positions.back()) {
      covered.pop_front();
    }
    return limit = std::max(std::min(wanted[covered.front()], 2 * limit), shortest);
  };
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    while (!covered.empty() && wanted[covered.back()] >= wanted[k]) {
      covered.pop_back();
    }
    covered.push_back(k);
    const double to = planes[k + 1].s;
    // A plane that lies close behind a step needs none of its own.
    const double close = std::max(0.999 * shortest, std::min(wanted[k], span) / 4);
    while (positions.back() + close < to) {
      const double count = std::ceil((to - positions.back()) / next_limit() - 0.4);
      positions.push_back(count > 1 ? positions.back() + (to - positions.back()) / count : to);
    }
  }
  const double end = planes.back().s + span;
  while (positions.back() < end) {
    positions.push_back(positions.back() + next_limit());
  }
  return positions;
}

void set_weights(Problem& problem) {
  std::vector<Step>& steps = problem.tilted_steps;
  std::vector<bool> abrupt(steps.size(), false);
  for (const Beam& beam : problem.beams) {
    for (const int sweep : problem.driving_sweeps(beam)) {
      abrupt[std::min<std::size_t>(sweep, steps.size() - 1)] = true;
    }
  }
  for (std::size_t m = 1; m + 1 < steps.size(); ++m) {
    Step &step = steps[m], &next = steps[m + 1];
    const double length = next.s - step.s, ratio = length / (step.s - step.s_before);
    if (abrupt[m] || ratio > largest_ratio ||
        std::max(length, length / ratio) > longest_second_order * problem.grid.length()) {
      continue;
    }
    step.lead = ratio * ratio / (1 + 2 * ratio);
    step.keeps_last = steps[m - 1].keeps_last = true;
    next.per_lag = (1 + 2 * ratio) / ((1 + ratio) * length);
    if (next.theta == 1) {
      step.next_per_ds = next.per_ds = next.per_lag;
    }
  }
}

void set_planes(std::vector<Step>& steps, const std::vector<Step>& planes, double span) {
  const auto count = static_cast<int>(planes.size());
  int first = 0, end = 0;
  for (Step& step : steps) {
    while (first < count && planes[first].s + span <= step.s_before) {
      ++first;
    }
    while (end < count && planes[end].s < step.s_next) {
      ++end;
    }
    step.first_plane = first;
    step.end_plane = std::max(end, first);
    for (int k = std::max(first - 1, 0); k < end; ++k) {
      const bool covered = planes[k].s_next + span > step.s;
      step.peak_density = std::max(step.peak_density, covered ? planes[k].peak_density : 0);
    }
    step.density = planes[std::max(end - 1, 0)].density;
  }
}

} // namespace

double plane_span(const Problem& problem) {
  return problem.model.tilt * (problem.grid.length() + problem.grid.dzeta());
}

void make_tilted_steps(Problem& problem, double theta) {
  const double span = plane_span(problem);
  problem.tilted_steps = make_schedule(
      positions_of(problem.steps, span, shortest_step * problem.grid.dzeta()), {true, 0, theta});
  if (!problem.model.traced_beam) {
    set_weights(problem);
  }
  set_planes(problem.tilted_steps, problem.steps, span);
}

double weight_on_plane(const Problem& problem, int step, int plane, double zeta) {
  if (plane == 0) {
    return step == 0 ? 1 : 0;
  }
  const std::vector<Step>& steps = problem.tilted_steps;
  const double s = problem.steps[plane].s + problem.model.tilt * zeta;
  const int count = static_cast<int>(steps.size());
  int last = step;
  while (last < std::min(step + 3, count) && steps[last].s < s) {
    ++last;
  }
  if (last == step + 3 || last == count || (last > 0 && steps[last - 1].s >= s)) {
    return 0;
  }
  const int first = last - (steps[last - 1].lead > 0 ? 2 : 1);
  double weight = step >= first ? 1 : 0;
  for (int other = first; other <= last; ++other) {
    weight *= other == step ? 1 : (s - steps[other].s) / (steps[step].s - steps[other].s);
  }
  return weight;
}

std::array<int, 2> layers_on_plane(const Problem& problem, int step, int plane) {
  const int all = problem.grid.layers() + 1;
  if (plane == 0) {
    return {0, step == 0 ? all : 0};
  }
  const std::vector<Step>& steps = problem.tilted_steps;
  const auto layer_at = [&](double s, int margin) {
    const double zeta = (s - problem.steps[plane].s) / problem.model.tilt;
    return static_cast<int>(
        std::clamp<double>(std::floor(zeta / problem.grid.dzeta()) + margin, 0, all));
  };
  const bool used_later = steps[step].s_next > steps[step].s && steps[step + 1].lead > 0;
  return {layer_at(steps[step].s_before, 0), layer_at(steps[step + int{used_later}].s_next, 2)};
}

int planes_after(const Problem& problem, int steps) {
  if (problem.tilted_steps.empty() || steps == 0) {
    return steps;
  }
  const auto whole = [s = problem.tilted_steps[steps - 1].s, span = plane_span(problem)](
                         const Step& plane) { return plane.s + span <= s; };
  return static_cast<int>(std::partition_point(problem.steps.begin(), problem.steps.end(), whole) -
                          problem.steps.begin());
}

std::array<int, 2> open_planes(const Problem& problem, int step) {
  const std::vector<Step>& steps = problem.tilted_steps;
  const auto reached = [s = steps[std::min<std::size_t>(step + 2, steps.size() - 1)].s](
                           const Step& plane) { return plane.s <= s; };
  const auto end = std::partition_point(problem.steps.begin(), problem.steps.end(), reached);
  return {planes_after(problem, step), static_cast<int>(end - problem.steps.begin())};
}

} // namespace aqwake::state
