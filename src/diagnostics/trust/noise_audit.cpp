#include "audit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace aqwake::diagnostics {

namespace {

/// Of the mean |E_z|, as a mean over the run.
constexpr double noise_limit = 0.07;

/// The spike behind a bubble, whose height means little, lies in the largest twentieth.
double mean_without_spike(std::vector<double> values) {
  const auto end = values.end() - static_cast<std::ptrdiff_t>(values.size() / 20);
  std::nth_element(values.begin(), end - 1, values.end());
  return std::accumulate(values.begin(), end, 0.0) / static_cast<double>(end - values.begin());
}

/// AQSA takes differences between steps, so it needs a wake that is smooth from step to step. The
/// noise is how far a step's E_z on the axis lies from the straight line between its neighbours'.
class NoiseAudit final : public Audit {
public:
  explicit NoiseAudit(const Context& context)
      : problem_(context.problem), first_driven_(first_driven_plane(problem_)),
        older_(saved_or_zeros(context, "trust/older_ez", problem_.grid.layers() + 1)),
        middle_(saved_or_zeros(context, "trust/middle_ez", older_.size())),
        totals_(saved_or_zeros(context, "trust/noise", total_count)) {}

  void judge(const state::Step& step, const solver::StepReport& report, Doubts& doubts) override {
    if (!problem_.model.aqsa || problem_.model.fast_fields)
      return;
    if (++totals_[steps_seen] > 2)
      measure(problem_.steps[step.index - 1], report.axis_ez, doubts);
    older_ = std::exchange(middle_, report.axis_ez);
  }

  void save(io::CheckpointWriter& checkpoint) const override {
    checkpoint.write("trust/older_ez", older_);
    checkpoint.write("trust/middle_ez", middle_);
    checkpoint.write("trust/noise", totals_);
  }

private:
  enum Total { steps_seen, noise, field, last_quiet_s, total_count };

  /// The wake of a sharp edge takes about a window's length to form.
  bool near_edge(const state::Step& step, double highest_density) const {
    const double reach = problem_.grid.length();
    const auto& steps = problem_.steps;
    auto other = std::partition_point(steps.begin(), steps.end(), [&](const state::Step& each) {
      return each.s < step.s - reach;
    });
    for (; other != steps.end() && other->s_before < step.s + reach; ++other)
      if (density_jumps_at(problem_, other->index, highest_density))
        return true;
    return false;
  }

  /// Whether the deck itself changes nothing abruptly about this step.
  bool steady(const state::Step& step) const {
    const double change = std::abs(problem_.steps[step.index + 1].peak_density -
                                   problem_.steps[step.index - 1].peak_density);
    return change < 0.05 * step.peak_density && step.index > first_driven_ && !step.light_changes &&
           !problem_.steps[step.index + 1].light_changes &&
           !problem_.steps[step.index - 1].light_changes &&
           std::none_of(problem_.beams.begin(), problem_.beams.end(), [&](const state::Beam& beam) {
             return (beam.start_step > 0 && std::abs(beam.start_step - step.index) <= 2) ||
                    (beam.ends() && std::abs(beam.end_step - step.index) <= 2);
           });
  }

  void measure(const state::Step& step, const std::vector<double>& newer, Doubts& doubts) {
    const double span = step.s_next - step.s_before, share = (step.s_next - step.s) / span;
    std::vector<double> off(newer.size()), size(newer.size());
    for (std::size_t n = 0; n < newer.size(); ++n) {
      off[n] = std::abs(middle_[n] - share * older_[n] - (1 - share) * newer[n]);
      size[n] = std::abs(middle_[n]);
    }
    const bool counts = steady(step) && !near_edge(step, doubts.highest_density());
    const double own_noise = counts ? mean_without_spike(off) : 0,
                 own_field = mean_without_spike(size);
    totals_[noise] += span * own_noise;
    totals_[field] += span * own_field;
    if (totals_[noise] <= noise_limit / 2 * totals_[field])
      totals_[last_quiet_s] = step.s;
    const double done = (step.s_next - problem_.steps.front().s) /
                        (problem_.steps.back().s - problem_.steps.front().s);
    if (totals_[noise] * done <= noise_limit * totals_[field])
      return;
    const auto first = std::find_if(off.begin(), off.end() - 1, [&](double value) {
      return value > 2 * noise_limit * own_field;
    });
    doubts.raise({Gravity::doubt,
                  "noise",
                  "",
                  fmt::format("E_z on the axis jumps by {:.0f}% from step to step, so the steps do "
                              "not follow the wake. If halving them does not "
                              "change that, the wave has broken: shorten the window, or compare "
                              "with model.approximation = \"qsa\"",
                              100 * totals_[noise] / totals_[field]),
                  static_cast<double>(first - off.begin()) * problem_.grid.dzeta(),
                  {},
                  std::max(totals_[last_quiet_s], problem_.steps.front().s)});
  }

  const state::Problem& problem_;
  int first_driven_;
  std::vector<double> older_, middle_; ///< E_z at the last two steps
  std::vector<double> totals_;
};

} // namespace

std::unique_ptr<Audit> make_noise_audit(const Context& context) {
  return std::make_unique<NoiseAudit>(context);
}

} // namespace aqwake::diagnostics
