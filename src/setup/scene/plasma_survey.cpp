#include "plasma_survey.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// Of the peak density. Below it the wake is that of a ramp's foot.
constexpr double relevant_fraction = 0.25;

} // namespace

double rounding_of(const input::PropagationConfig& run) {
  return 1e-13 * std::max(std::abs(run.start), std::abs(run.end));
}

PlasmaSurvey::PlasmaSurvey(const input::Config& config, input::Density density,
                           double scale_density)
    : density_(std::move(density)), rounding_(rounding_of(config.propagation)),
      peak_(density_.maximum() > 0 ? density_.maximum() : scale_density), lowest_(peak_) {
  const bool formula = density_.has_formula();
  sample(config.propagation, formula);
  const auto consider = [&](double n) {
    lowest_ = n >= relevant_fraction * peak_ ? std::min(lowest_, n) : lowest_;
  };
  for (const input::Point& point : samples_) {
    run_peak_ = std::max(run_peak_, point.value);
    if (formula) {
      consider(point.value);
    }
  }
  for (const double n : density_.tabulated()) {
    consider(n);
  }
}

void PlasmaSurvey::sample(const input::PropagationConfig& run, bool formula) {
  const auto add = [&](double s) { samples_.push_back({s, along(s)}); };
  add(run.start);
  if (formula) {
    const double length = run.end - run.start;
    const int count = static_cast<int>(std::clamp(length / skin_depth(), 2e3, 1e5));
    for (int i = 1; i < count && length > 0; ++i) {
      add(run.start + length * i / count);
    }
  }
  for (const double corner : density_.corners()) {
    if (corner > run.start + rounding_ && corner <= run.end + rounding_) {
      const double s = std::min(corner, run.end);
      const double before = density_(corner - std::max(rounding_, 1e-13 * std::abs(corner)));
      if (std::abs(before - density_(corner)) > 1e-6 * peak_) {
        samples_.push_back({s, before});
      }
      add(s);
    }
  }
  // A formula's even samples and the corners of a gas interleave.
  std::stable_sort(samples_.begin(), samples_.end(),
                   [](auto& a, auto& b) { return a.position < b.position; });
  if (samples_.back().position < run.end) {
    add(run.end);
  }
}

double PlasmaSurvey::snapped(double s) const {
  const std::vector<double>& corners = density_.corners();
  const auto near = std::lower_bound(corners.begin(), corners.end(), s - rounding_);
  return near != corners.end() && *near <= s + rounding_ ? *near : s;
}

double PlasmaSurvey::along(double s) const {
  double n = density_(snapped(s));
  if (n == 0 && !density_.separable()) {
    for (const double depths : {0.5, 1.0, 2.0, 4.0, 8.0}) {
      n = std::max(n, density_(s, depths * skin_depth()));
    }
  }
  return n;
}

double PlasmaSurvey::entry_after(double s) const {
  const double enough = 0.01 * peak_;
  if (along(s) >= enough) {
    return s;
  }
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const input::Point& a = samples_[i - 1];
    const input::Point& b = samples_[i];
    if (b.position > s && b.value >= enough && a.value < enough) {
      const double part = (enough - a.value) / (b.value - a.value);
      return std::max(s, a.position + part * (b.position - a.position));
    }
  }
  return std::max(s, samples_.back().position);
}

} // namespace aqwake::setup
