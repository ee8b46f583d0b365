#include "density.hpp"

#include "input/text/formula.hpp"
#include "input/text/units.hpp"

#include <fmt/core.h>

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

  Profile gas_points; ///< likewise
  double gas_fraction = 0;
  int freed = 0;

  Profile radial;
  double curvature = 0; ///< 1/R² of the channel
  double inner = 0, outer = std::numeric_limits<double>::infinity();

  double maximum = 0, most_gas = 0;
  std::vector<double> corners, tabulated;

  double with_gas(double electrons, double atoms) const {
    return electrons + freed * (gas_fraction * electrons + atoms);
  }

  double evaluate(double s, double x) const {
    return with_gas(free_electrons(s, x), interpolate(gas_points, s));
  }

  double free_electrons(double s, double x) const {
    if (!formula)
      return interpolate(points, s);
    const double density = scale * (*formula)(s - shift, x);
    if (density >= 0 && std::isfinite(density))
      return density;
    throw InputError(fmt::format(
        "{}: the formula gives {} at s = {}, r = {}; a density must be finite "
        "and not negative, so use max(0, ...) or a condition such as s < 1 mm ? ... : 0",
        formula_place,
        std::isnan(density) ? "no number" : describe_quantity(density, Dimension::density),
        describe_quantity(s, Dimension::length),
        describe_quantity(std::abs(x), Dimension::length)));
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
      tabulated.push_back(with_gas(point.value, interpolate(gas_points, point.position)));
    for (const Point& point : gas_points)
      tabulated.push_back(with_gas(interpolate(points, point.position), point.value));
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
  double largest_off_axis(double start, double end) const {
    constexpr int samples = 64;
    double largest = 0;
    for (int i = 0; i <= samples; ++i) {
      const double s = std::min(end, start + (end - start) * i / samples);
      double crest = 0;
      const double on_axis = evaluate(s, 0);
      for (double r = 1e-8; r < 1e-2; r *= 1.02) {
        const double density =
            r > outer ? 0 : with_gas(scale * (*formula)(s - shift, r), interpolate(gas_points, s));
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

Density::Density(const Config& config, int freed) {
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

  shape->freed = freed;
  shape->gas_fraction = plasma.gas_fraction.value_or(0);
  shape->gas_points = shape->place(plasma.gas_density);
  if (plasma.density_formula.empty()) {
    shape->points = shape->place(plasma.density);
    shape->tabulate();
  } else {
    shape->formula_place = config.origins.where("plasma.density_formula");
    try {
      shape->formula.emplace(plasma.density_formula, plasma.reference_density);
    } catch (const InputError& error) {
      throw config.error("plasma.density_formula", error.what());
    }
    const auto& run = config.propagation;
    shape->maximum = shape->largest_on_axis(run.start, run.end);
    if (shape->formula->transverse()) {
      // A smooth hollow channel is not exactly empty, so "empty" is relative to its wall. The wall
      // must be a true crest, which a parabolic channel does not have.
      const double wall = shape->largest_off_axis(run.start, run.end);
      if (shape->maximum < 0.01 * wall)
        shape->maximum = wall;
    }
  }
  shape->most_gas = shape->gas_fraction * shape->maximum / shape->with_gas(1, 0);
  for (const Point& point : shape->gas_points)
    shape->most_gas = std::max(shape->most_gas, point.value);
  shape_ = std::move(shape);
}

double Density::operator()(double s) const { return shape_->evaluate(s, 0); }

double Density::operator()(double s, double x) const {
  const double factor = radial(x);
  return factor == 0 ? 0 : factor * shape_->evaluate(s, x);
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

double Density::gas(double s, double x) const {
  const double factor = radial(x);
  if (factor == 0)
    return 0;
  return factor * (shape_->gas_fraction > 0 ? shape_->gas_fraction * shape_->free_electrons(s, x)
                                            : interpolate(shape_->gas_points, s));
}

double Density::most_gas() const { return shape_->most_gas; }

} // namespace aqwake::input
