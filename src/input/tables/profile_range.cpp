#include "profile_range.hpp"

#include "input/module.hpp"
#include "input/text/units.hpp"
#include "profile.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::input {
namespace {

/// A smaller share of a plasma, such as a jet's far tail, may be left out in silence.
constexpr double notable = 1e-3;

std::string length_text(double value) { return describe_quantity(value, Dimension::length); }
std::string density_text(double value) { return describe_quantity(value, Dimension::density); }

/// A profile along s with two or more points, where `density_shift` puts it.
struct Stretch {
  std::string key, table;
  Profile points;

  double first() const { return points.front().position; }
  double last() const { return points.back().position; }
  /// ∫n ds from the first point to `s`, or to the last point if that comes sooner.
  double amount_before(double s) const {
    double sum = 0;
    for (std::size_t i = 1; i < points.size() && points[i - 1].position < s; ++i) {
      const Point &a = points[i - 1], &b = points[i];
      if (const double width = std::min(s, b.position) - a.position; width > 0)
        sum += width * (a.value + (b.value - a.value) * width / (b.position - a.position) / 2);
    }
    return sum;
  }
  double share_before(double s) const {
    const double all = amount_before(last());
    return all > 0 ? amount_before(s) / all : 0;
  }
};

/// The plasma and each admixture.
std::vector<Admixture> profiles_of(const Config& config) {
  std::vector<Admixture> all = admixtures_of(config);
  all.insert(all.begin(), {"plasma", "", static_cast<const DensityKeys&>(config.plasma)});
  return all;
}

std::vector<Stretch> stretches_of(const std::vector<Admixture>& profiles) {
  std::vector<Stretch> stretches;
  for (const Admixture& each : profiles) {
    Profile points = each.profile.density;
    for (Point& point : points)
      point.position += each.profile.density_shift;
    if (points.size() > 1)
      stretches.push_back({each.key(), each.table, std::move(points)});
  }
  return stretches;
}

/// A shift or an end counts from a start at 0, so with either the start stays there.
void choose_range(const std::vector<Stretch>& stretches, Config& config) {
  auto& run = config.propagation;
  if (config.origins.given("propagation.end"))
    return;
  for (const Stretch& stretch : stretches) {
    const bool may_move = !config.origins.given("propagation.start") &&
                          !config.origins.given(stretch.table + ".density_shift");
    if (may_move && stretch.share_before(0) > notable)
      run.start = std::min(run.start, stretch.first());
  }
  run.end = run.start;
  for (const Stretch& stretch : stretches)
    run.end = std::max(run.end, stretch.last());
}

void warn_of_missed_plasma(const Stretch& stretch, bool alone, Config& config) {
  const auto& run = config.propagation;
  const double before = stretch.share_before(run.start);
  const bool too_late = run.start >= stretch.last() && stretch.points.back().value == 0;
  const bool too_soon = run.end > run.start && stretch.points.front().value == 0 &&
                        stretch.amount_before(run.end) == 0;
  if (!config.origins.given("propagation.start") && before > notable) {
    config.warn(stretch.key,
                fmt::format("{:.3g}% of the profile lies before propagation.start, which is 0, "
                            "and is left out; set start = \"{}\" to include it, or start = 0 to "
                            "confirm this",
                            100 * before, length_text(stretch.first())));
  } else if (alone && (too_late || too_soon) && stretch.amount_before(stretch.last()) > 0) {
    config.warn(stretch.key,
                fmt::format("the run, from {} to {}, meets none of the plasma of this profile, "
                            "which spans {} to {}; check the units, and propagation.start and end",
                            length_text(run.start), length_text(run.end),
                            length_text(stretch.first()), length_text(stretch.last())));
  }
}

/// A measured profile says nothing outside its rows, and is continued as a constant.
void warn_beyond_table(const DensityKeys& plasma, const std::string& key, Config& config) {
  const auto& run = config.propagation;
  const double first = plasma.density.front().position + plasma.density_shift;
  const double last = plasma.density.back().position + plasma.density_shift;
  const double slack = 1e-9 * (last - first);
  if (run.end > last + slack && plasma.density.back().value > 0) {
    config.warn(key,
                fmt::format("the run goes to {}, past the end of the table at {}, "
                            "whose last density of {} is kept from there on; add a row of zero "
                            "density if the plasma ends",
                            length_text(run.end), length_text(last),
                            density_text(plasma.density.back().value * plasma.density_scale)));
  }
  if (run.start < first - slack && plasma.density.front().value > 0) {
    config.warn(key,
                fmt::format("the run starts at {}, before the table's first row at {}, "
                            "whose density of {} is used up to there; add a row of zero density if "
                            "the plasma starts later",
                            length_text(run.start), length_text(first),
                            density_text(plasma.density.front().value * plasma.density_scale)));
  }
}

} // namespace

void fit_run_to_profiles(Config& config) {
  const auto& run = config.propagation;
  const auto profiles = profiles_of(config);
  const auto stretches = stretches_of(profiles);
  choose_range(stretches, config);
  if (run.end < run.start) {
    throw config.error("propagation.end",
                       fmt::format("{} is before the start, {}; set end = start for a single sweep",
                                   length_text(run.end), length_text(run.start)));
  }
  const auto given = std::count_if(profiles.begin(), profiles.end(),
                                   [](const Admixture& each) { return each.profile.given(); });
  for (const Stretch& stretch : stretches)
    warn_of_missed_plasma(stretch, given == 1, config);

  // Tables are checked for hidden points as they are read.
  for (const Admixture& each : profiles) {
    if (each.profile.density_file.empty())
      warn_of_hidden_points(each.profile.density, each.key(), config);
    else
      warn_beyond_table(each.profile, each.key(), config);
    if (each.prefix.empty() && each.profile.radial_file.empty())
      warn_of_hidden_points(each.profile.radial_profile, each.table + ".radial_profile", config);
  }
  for (const BeamConfig& beam : config.beams)
    warn_of_hidden_points(beam.current_profile, "beam." + beam.name + ".current_profile", config);
}

} // namespace aqwake::input
