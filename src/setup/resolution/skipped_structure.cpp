#include "range.hpp"

#include "input/density/density_field.hpp"
#include "input/module.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

// Shares of the largest density: by which a step's mean, and any point within it, may lie outside
// the values at its two ends. A measured profile's noise stays below them.
constexpr double mean_excess = 0.05, point_excess = 0.25;
/// The share of the integral along the run that the steps may miss or add.
constexpr double column_error = 0.1;

/// A point within a step that misses much of the profile, if there is such a step.
std::optional<double> skipped_place(const input::Profile& samples,
                                    const std::vector<double>& positions) {
  const auto by_value = [](const input::Point& a, const input::Point& b) {
    return a.value < b.value;
  };
  const double peak = std::max_element(samples.begin(), samples.end(), by_value)->value;
  double column = 0, seen = 0, worst_miss = 0, worst_place = 0;
  auto sample = samples.begin();
  for (std::size_t m = 1; m < positions.size(); ++m) {
    const input::Point from{positions[m - 1], input::interpolate(samples, positions[m - 1])};
    const input::Point to{positions[m], input::interpolate(samples, positions[m])};
    const auto outside = [&](double n) {
      return std::max(
          {n - std::max(from.value, to.value), std::min(from.value, to.value) - n, 0.0});
    };
    input::Point last = from, furthest{from.position, 0};
    double amount = 0;
    for (; sample != samples.end() && sample->position <= to.position; last = *sample++) {
      amount += (sample->position - last.position) * (sample->value + last.value) / 2;
      // The other side of a jump on which a step lands is not skipped.
      if (sample->position > from.position && sample->position < to.position) {
        furthest =
            std::max(furthest, input::Point{sample->position, outside(sample->value)}, by_value);
      }
    }
    amount += (to.position - last.position) * (to.value + last.value) / 2;
    const double ds = to.position - from.position;
    if (furthest.value > point_excess * peak ||
        (furthest.value > 0 && outside(amount / ds) > mean_excess * peak)) {
      return furthest.position;
    }
    const double miss = amount - ds * (from.value + to.value) / 2;
    column += amount;
    seen += amount - miss;
    if (std::abs(miss) > worst_miss) {
      worst_miss = std::abs(miss);
      worst_place = from.position + ds / 2;
    }
  }
  return std::abs(seen - column) > column_error * column ? std::optional(worst_place)
                                                         : std::nullopt;
}

} // namespace

void check_skipped_structure(input::Config& config, const PlasmaSurvey& plasma,
                             const std::vector<double>& positions) {
  const auto check = [&](const std::string& what, const input::Profile& samples) {
    const auto place = skipped_place(samples, positions);
    if (place) {
      config.doubt("step", "propagation.ds",
                   "a step jumps over structure in " + what + " near s = " + length_text(*place) +
                       ", so the run does not see it; " +
                       (config.propagation.fixed_steps()
                            ? "shorten ds there, or set it to \"auto\""
                            : "lower propagation.accuracy, or give ds as a table"));
    }
    return place.has_value();
  };
  if (check("the plasma's density", plasma.samples())) {
    return;
  }
  const auto admixtures = input::admixtures_of(config);
  for (std::size_t k = 0; k < admixtures.size(); ++k) {
    const input::DensityField& field = plasma.density().field_of(k);
    if (admixtures[k].fraction > 0 || (field.points().size() < 2 && !field.has_formula())) {
      continue;
    }
    input::Profile within{{positions.front(), field.along(positions.front())}};
    for (const auto& [s, value] : field.has_formula() ? plasma.samples() : field.points()) {
      if (s > positions.front() && s < positions.back()) {
        within.push_back({s, field.has_formula() ? field.along(s) : value});
      }
    }
    within.push_back({positions.back(), field.along(positions.back())});
    check(admixtures[k].key(), within);
  }
}

} // namespace aqwake::setup
