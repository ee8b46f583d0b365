#include "density.hpp"

#include "input/module.hpp"
#include "input/text/formula.hpp"
#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace aqwake::input {

double interpolate(const Profile& profile, double position) {
  if (profile.empty())
    return 0;
  const auto next =
      std::upper_bound(profile.begin(), profile.end(), position,
                       [](double at, const Point& point) { return at < point.position; });
  if (next == profile.begin())
    return next->value;
  const Point& last = *(next - 1);
  if (next == profile.end())
    return last.value;
  const double share = (position - last.position) / (next->position - last.position);
  return last.value + share * (next->value - last.value);
}

struct Density::Shape {
  Profile points; ///< already shifted and scaled
  std::optional<Formula> formula;
  std::string formula_place;
  double scale = 1, shift = 0;

  std::vector<Admixture> admixtures; ///< likewise

  Profile radial;
  double curvature = 0; ///< 1/R² of the channel
  double inner = 0, outer = std::numeric_limits<double>::infinity();

  double maximum = 0;
  std::vector<double> corners, tabulated;

  /// Adds what the admixtures give at s. At a jump of `known` its density is `there`.
  double with_admixtures(double electrons, double s, const Admixture* known = nullptr,
                         double there = 0) const {
    double sum = electrons;
    for (const Admixture& each : admixtures)
      sum += each.electrons_each *
             (each.fraction * electrons + (&each == known ? there : interpolate(each.points, s)));
    return sum;
  }

  const Admixture& admixture(const std::string& key) const {
    const auto found = std::find_if(admixtures.begin(), admixtures.end(),
                                    [&](const Admixture& each) { return each.key == key; });
    return admixtures.at(found - admixtures.begin());
  }

  double evaluate(double s, double x, double y = 0) const {
    return with_admixtures(free_electrons(s, x, y), s);
  }

  double free_electrons(double s, double x, double y) const {
    if (!formula)
      return interpolate(points, s);
    const double density = scale * (*formula)(s - shift, x, y);
    if (density >= 0 && std::isfinite(density))
      return density;
    throw InputError(fmt::format(
        "{}: the formula gives {} at s = {}, r = {}; a density must be finite "
        "and not negative, so use max(0, ...) or a condition such as s < 1 mm ? ... : 0",
        formula_place,
        std::isnan(density) ? "no number" : describe_quantity(density, Dimension::density),
        describe_quantity(s, Dimension::length),
        describe_quantity(std::hypot(x, y), Dimension::length)));
  }

  /// The deck's points, shifted and scaled. Their positions join the corners.
  Profile place(Profile profile) {
    for (Point& point : profile) {
      point = {point.position + shift, point.value * scale};
      if (profile.size() > 1)
        corners.push_back(point.position);
    }
    std::sort(corners.begin(), corners.end());
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    return profile;
  }

  void tabulate() {
    for (const Point& point : points)
      tabulated.push_back(with_admixtures(point.value, point.position));
    for (const Admixture& each : admixtures)
      for (const auto& [s, density] : each.points)
        tabulated.push_back(with_admixtures(interpolate(points, s), s, &each, density));
    for (const double density : tabulated)
      maximum = std::max(maximum, density);
  }

  double largest_on_axis(double start, double end) const {
    constexpr int samples = 4096;
    double largest = 0;
    // The second and third passes close in on the best sample.
    for (int pass = 0; pass < 3; ++pass) {
      const double step = (end - start) / samples;
      double peak = start;
      largest = 0;
      for (int i = 0; i <= samples; ++i) {
        const double s = i == samples ? end : start + i * step;
        if (const double density = evaluate(s, 0); density > largest) {
          largest = density;
          peak = s;
        }
      }
      start = std::max(start, peak - step);
      end = std::min(end, peak + step);
    }
    return largest;
  }

  /// The first crest or plateau outwards from the axis, so that the window's width plays no part.
  double largest_off_axis(double start, double end, double cos, double sin) const {
    constexpr int samples = 64;
    double largest = 0;
    for (int i = 0; i <= samples; ++i) {
      const double s = std::min(end, start + (end - start) * i / samples);
      double crest = 0;
      const double on_axis = evaluate(s, 0);
      for (double r = 1e-8; r < 1e-2; r *= 1.02) {
        const double density =
            r > outer ? 0 : with_admixtures(scale * (*formula)(s - shift, r * cos, r * sin), s);
        if (!std::isfinite(density))
          break;
        if (crest > 2 * on_axis && density <= crest) {
          largest = std::max(largest, crest);
          break;
        }
        crest = std::max(crest, density);
      }
    }
    return largest;
  }
};

Density::Density(const Config& config) : Density(config, admixtures_of(config.plasma)) {}

Density::Density(const Config& config, std::vector<Admixture> admixtures) {
  const auto& plasma = config.plasma;
  auto shape = std::make_shared<Shape>();
  shape->scale = plasma.density_scale;
  shape->shift = plasma.density_shift;
  shape->radial = plasma.radial_profile;
  shape->inner = plasma.inner_radius;
  if (plasma.radius)
    shape->outer = *plasma.radius;
  if (plasma.channel_radius)
    shape->curvature = 1 / std::pow(*plasma.channel_radius, 2);
  if (plasma.channel_matched_waist && plasma.reference_density.value_or(0) > 0) {
    // A waist w is guided by Δn = 1/(π r_e w²) at r = w, that is by R = k_p w²/2.
    const double kp = constants::plasma_wavenumber(*plasma.reference_density);
    shape->curvature = std::pow(2 / (kp * std::pow(*plasma.channel_matched_waist, 2)), 2);
  }
  if (!(shape->curvature < 1e24)) {
    throw config.error(plasma.channel_radius ? "plasma.channel_radius"
                                             : "plasma.channel_matched_waist",
                       "the channel is narrower than an atom; check the exponent and unit");
  }

  shape->admixtures = std::move(admixtures);
  for (Admixture& each : shape->admixtures)
    each.points = shape->place(each.points);
  if (plasma.density_formula.empty()) {
    shape->points = shape->place(plasma.density);
    shape->tabulate();
  } else {
    shape->formula_place = config.origins.where("plasma.density_formula");
    try {
      shape->formula.emplace(plasma.density_formula, plasma.reference_density,
                             is_volume(config.model.geometry));
    } catch (const InputError& error) {
      throw config.error("plasma.density_formula", error.what());
    }
    const auto& run = config.propagation;
    shape->maximum = shape->largest_on_axis(run.start, run.end);
    if (shape->formula->transverse()) {
      // A smooth hollow channel is not exactly empty, so "empty" is relative to its wall. The wall
      // must be a true crest, which a parabolic channel does not have.
      double wall = shape->largest_off_axis(run.start, run.end, 1, 0);
      for (const auto& [cos, sin] : {std::pair{-1, 0}, {0, 1}, {0, -1}})
        if (is_volume(config.model.geometry))
          wall = std::max(wall, shape->largest_off_axis(run.start, run.end, cos, sin));
      if (shape->maximum < 0.01 * wall)
        shape->maximum = wall;
    }
  }
  shape_ = std::move(shape);
}

double Density::operator()(double s) const { return shape_->evaluate(s, 0); }

double Density::operator()(double s, double x, double y) const {
  const double factor = radial(y == 0 ? x : std::hypot(x, y));
  return factor == 0 ? 0 : factor * shape_->evaluate(s, x, y);
}

bool Density::separable() const { return !shape_->formula || !shape_->formula->transverse(); }

double Density::radial(double x) const {
  const double r = std::abs(x);
  if (r < shape_->inner || r > shape_->outer)
    return 0;
  return (shape_->radial.empty() ? 1 : interpolate(shape_->radial, r)) *
         (1 + shape_->curvature * r * r);
}

bool Density::transversely_uniform() const {
  return separable() && shape_->radial.empty() && shape_->curvature == 0 && shape_->inner == 0 &&
         std::isinf(shape_->outer);
}

double Density::maximum() const { return shape_->maximum; }

const std::vector<double>& Density::corners() const { return shape_->corners; }

const std::vector<double>& Density::tabulated() const { return shape_->tabulated; }

double Density::admixed(const std::string& key, double s, double x, double y) const {
  const double factor = radial(y == 0 ? x : std::hypot(x, y));
  if (factor == 0)
    return 0;
  const Admixture& own = shape_->admixture(key);
  return factor * (own.fraction > 0 ? own.fraction * shape_->free_electrons(s, x, y)
                                    : interpolate(own.points, s));
}

double Density::most_admixed(const std::string& key) const {
  double growth = 1; // of the plasma's density, by the admixtures that are a fraction of it
  for (const Admixture& each : shape_->admixtures)
    growth += each.electrons_each * each.fraction;
  const Admixture& own = shape_->admixture(key);
  double most = own.fraction * shape_->maximum / growth;
  for (const Point& point : own.points)
    most = std::max(most, point.value);
  return most;
}

bool Density::mixed_at(double s) const {
  return std::any_of(shape_->admixtures.begin(), shape_->admixtures.end(),
                     [&](const Admixture& each) { return admixed(each.key, s, 0) > 0; });
}

} // namespace aqwake::input
