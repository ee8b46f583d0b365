#include "schedule.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// A profile with more corners in the run is a measured one, whose rows are not worth a step each.
constexpr std::size_t most_corners = 64;

struct Stop {
  double s = 0;
  bool output = false;
  bool exact = false; ///< a number from the deck, not a sum
};

/// Sorts the stops and makes one of those that differ by rounding only.
void merge(std::vector<Stop>& stops, double rounding) {
  std::stable_sort(stops.begin(), stops.end(), [](auto& a, auto& b) { return a.s < b.s; });
  std::size_t last = 0;
  for (const Stop& stop : stops) {
    Stop& kept = stops[last];
    if (stop.s - kept.s > rounding) {
      stops[++last] = stop;
    } else {
      kept = {stop.exact && !kept.exact ? stop.s : kept.s, kept.output || stop.output,
              kept.exact || stop.exact};
    }
  }
  stops.resize(last + 1);
}

/// Calls `visit(from + k·interval)` while that is before `to`.
template <class Visit>
void along_lattice(double from, double to, double interval, Visit visit) {
  for (std::int64_t k = 0; from + static_cast<double>(k) * interval < to; ++k) {
    visit(from + static_cast<double>(k) * interval);
  }
}

/// Calls `visit(from, to, ds)` for each stretch of fixed steps.
template <class Visit>
void for_each_stretch(const input::PropagationConfig& run, Visit visit) {
  const input::Profile all = run.stretches();
  for (std::size_t k = 0; k < all.size(); ++k) {
    visit(all[k].position, k + 1 < all.size() ? all[k + 1].position - rounding_of(run) : run.end,
          all[k].value);
  }
}

std::vector<Stop> required_stops(const input::Config& config, const Scene& scene) {
  const input::PropagationConfig& run = config.propagation;
  std::vector<Stop> stops{{run.start, false, true}, {run.end, true, true}};
  for (const double s : config.output.at) {
    stops.push_back({s, true, true});
  }
  for (const BeamSource& beam : scene.beams) {
    if (beam.start < run.end) {
      stops.push_back({beam.start, false, true});
    }
    if (beam.end(run.end) < run.end) {
      stops.push_back({beam.end(run.end), true, true});
    }
  }
  for (const double s : scene.demands.stops) {
    if (s > run.start && s < run.end) {
      stops.push_back({s, false, true});
    }
  }
  // A beam feels a step's fields for half the way to the next. After a table's short steps these
  // still ring with what the steps resolved, so the steps grow by doubling.
  constexpr double abrupt = 8;
  const input::Profile stretches = run.stretches();
  for (std::size_t k = 1; k < stretches.size(); ++k) {
    const double before = stretches[k - 1].value, after = stretches[k].value;
    const double room =
        (k + 1 < stretches.size() ? stretches[k + 1].position : run.end) - stretches[k].position;
    for (int doublings = 0;
         after > abrupt * before && std::ldexp(before, doublings) < std::min(after / 2, room);
         ++doublings) {
      stops.push_back({stretches[k].position + std::ldexp(before, doublings), false, true});
    }
  }
  return stops;
}

void add_corners(const Scene& scene, const input::PropagationConfig& run,
                 std::vector<Stop>& stops) {
  const input::Profile& samples = scene.plasma.samples();
  const bool few = samples.size() <= most_corners;
  for (std::size_t i = 1; i < samples.size() && samples[i].position < run.end; ++i) {
    if (few || samples[i].position == samples[i - 1].position) {
      stops.push_back({samples[i].position, false, true});
    }
  }
}

/// Counts automatic steps along s: ∫ ds/Δs(s), and its inverse.
class StepCount {
public:
  explicit StepCount(const input::Profile& ds) : ds_(ds), count_(1, 0.0) {
    for (std::size_t i = 0; i + 1 < ds.size(); ++i) {
      count_.push_back(count_[i] + within(i, ds[i + 1].position));
    }
  }
  double total() const { return count_.back(); }

  double up_to(double s) const {
    const auto after = std::upper_bound(ds_.begin() + 1, ds_.end() - 1, s,
                                        [](double a, auto& point) { return a < point.position; });
    const auto i = static_cast<std::size_t>(after - ds_.begin() - 1);
    return count_[i] + within(i, s);
  }
  double position(double count) const {
    const auto i = static_cast<std::size_t>(
        std::upper_bound(count_.begin() + 1, count_.end() - 1, count) - count_.begin() - 1);
    const double steps = count - count_[i];
    return ds_[i].position +
           ds_[i].value * (slope(i) == 0 ? steps : std::expm1(slope(i) * steps) / slope(i));
  }

private:
  double slope(std::size_t i) const {
    return (ds_[i + 1].value - ds_[i].value) / (ds_[i + 1].position - ds_[i].position);
  }
  double within(std::size_t i, double s) const {
    const double steps = (s - ds_[i].position) / ds_[i].value;
    return slope(i) == 0 ? steps : std::log1p(slope(i) * steps) / slope(i);
  }

  const input::Profile& ds_;
  std::vector<double> count_;
};

/// Divides each gap between stops into a whole number of steps, all shortened alike.
std::vector<Stop> fill_gaps(const std::vector<Stop>& stops, const input::Profile& automatic) {
  const StepCount count(automatic);
  std::vector<Stop> filled{stops.front()};
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const double from = count.up_to(stops[i - 1].s);
    const double span = count.up_to(stops[i].s) - from;
    const auto steps = static_cast<int>(std::ceil(span - 1e-6));
    for (int k = 1; k < steps; ++k) {
      filled.push_back({count.position(from + span * k / steps)});
    }
    filled.push_back(stops[i]);
  }
  return filled;
}

std::vector<Stop> all_stops(const input::Config& config, const Scene& scene,
                            const input::Profile& automatic) {
  const input::PropagationConfig& run = config.propagation;
  const auto every = config.output.every.steps;
  std::vector<Stop> stops = required_stops(config, scene);
  if (const auto interval = config.output.every.length) {
    along_lattice(run.start, run.end, *interval, [&](double s) { stops.push_back({s, true}); });
  }
  if (run.fixed_steps()) {
    // Only regular steps are counted, so that an extra output does not move the others.
    std::int64_t count = 0;
    for_each_stretch(run, [&](double from, double to, double ds) {
      along_lattice(from, to, ds, [&](double s) {
        stops.push_back({s, every && count++ % *every == 0});
      });
    });
  } else {
    add_corners(scene, run, stops);
  }
  merge(stops, rounding_of(run));
  if (!run.fixed_steps()) {
    stops = fill_gaps(stops, automatic);
  }
  if (every && (!run.fixed_steps() || *every == 1)) {
    for (std::size_t m = 0; m < stops.size(); m += *every) {
      stops[m].output = true;
    }
  }
  return stops;
}

} // namespace

double estimate_steps(const input::Config& config, const input::Profile& automatic) {
  const input::PropagationConfig& run = config.propagation;
  const double length = run.end - run.start;
  double regular = run.fixed_steps() ? 0 : StepCount(automatic).total();
  for_each_stretch(run, [&](double from, double to, double ds) { regular += (to - from) / ds; });
  const auto every = config.output.every.length;
  return 1 + std::ceil(std::max(regular, every ? length / *every : 0));
}

Schedule plan_schedule(const input::Config& config, const Scene& scene,
                       const input::Profile& automatic, const state::Units& units, bool regular) {
  std::vector<Stop> stops =
      regular ? all_stops(config, scene, automatic) : required_stops(config, scene);
  if (!regular) {
    merge(stops, rounding_of(config.propagation));
  }
  Schedule schedule;
  std::vector<double> normalised;
  for (const Stop& stop : stops) {
    schedule.positions.push_back(stop.s);
    normalised.push_back(stop.s / units.length);
  }
  schedule.steps =
      state::make_schedule(normalised, {config.model.approximation == input::Approximation::aqsa,
                                        *config.model.lag / units.length, *config.model.theta});
  const input::OutputConfig& output = config.output;
  for (state::Step& step : schedule.steps) {
    step.output = stops[step.index].output;
    step.show_fields = step.output && !output.fields.empty();
    step.show_particles =
        step.output && (output.particles || output.slices > 0 || output.spectrum_bins > 0);
  }
  schedule.steps.back().show_fields |= output.overview;
  return schedule;
}

} // namespace aqwake::setup
