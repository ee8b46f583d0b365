#include "density.hpp"

#include "input/density/density_field.hpp"
#include "input/module.hpp"

#include <algorithm>
#include <cmath>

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

namespace {

template <class Evaluate>
double largest_on_axis(double start, double end, const Evaluate& evaluate) {
  constexpr int samples = 4096;
  double largest = 0;
  // The second and third passes close in on the best sample.
  for (int pass = 0; pass < 3; ++pass) {
    const double step = (end - start) / samples;
    double peak = start;
    largest = 0;
    for (int i = 0; i <= samples; ++i) {
      const double s = i == samples ? end : start + i * step;
      if (const double density = evaluate(s); density > largest) {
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
template <class Evaluate>
double largest_off_axis(double start, double end, const Evaluate& evaluate) {
  constexpr int samples = 64;
  double largest = 0;
  for (int i = 0; i <= samples; ++i) {
    const double s = std::min(end, start + (end - start) * i / samples);
    double crest = 0;
    const double on_axis = evaluate(s, 0);
    for (double r = 1e-8; r < 1e-2; r *= 1.02) {
      const double density = evaluate(s, r);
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

/// The largest density of the wall of a hollow channel. It must be a true crest, which a parabolic
/// channel does not have.
double wall_of(const DensityField& field, const Config& config) {
  const Profile& axis = field.points();
  const double start = axis.empty() ? config.propagation.start : axis.front().position;
  const double end = axis.empty() ? config.propagation.end : axis.back().position;
  constexpr std::array<std::array<double, 2>, 4> directions{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  const std::size_t count = !field.transverse() ? 0 : is_volume(config.model.geometry) ? 4 : 1;
  double wall = 0;
  for (std::size_t k = 0; k < count; ++k) {
    wall = std::max(wall, largest_off_axis(start, end, [&](double s, double r) {
                      return r > field.outer_radius()
                                 ? 0
                                 : field.unchecked(s, r * directions[k][0], r * directions[k][1]);
                    }));
  }
  return wall;
}

/// A smooth hollow channel is not exactly empty, so "empty" is relative to its wall.
double or_wall(double on_axis, double wall) { return on_axis < 0.01 * wall ? wall : on_axis; }

double maximum_of(const DensityField& field, const Config& config) {
  const auto& run = config.propagation;
  double most = !field.has_formula()
                    ? 0
                    : largest_on_axis(run.start, run.end, [&](double s) { return field.along(s); });
  for (const Point& point : field.points())
    most = std::max(most, point.value);
  return or_wall(most, wall_of(field, config));
}

} // namespace

struct Density::Shape {
  struct Mixed {
    std::optional<DensityField> field; ///< empty for a fraction of the plasma
    double fraction;
    int electrons_each;
    double most;
  };

  Shape(const Config& config, const std::vector<Admixture>& admixtures);

  DensityField free;
  std::vector<Mixed> mixed;
  bool formula, separable;
  double maximum = 0;
  std::vector<double> corners, tabulated;

  /// Adds what the admixtures give, which `amount(admixture)` tells for those with a field.
  template <class Amount>
  double with_admixtures(double electrons, const Amount& amount) const {
    double sum = electrons;
    for (const Mixed& each : mixed)
      if (each.electrons_each > 0)
        sum += each.electrons_each * (each.field ? amount(each) : each.fraction * electrons);
    return sum;
  }

  double on_axis(double s) const {
    return with_admixtures(free.along(s), [&](const Mixed& each) { return each.field->along(s); });
  }

  static double value_of(const DensityField& field, double s, double x, double y) {
    const double factor = field.radial(y == 0 ? x : std::hypot(x, y));
    return factor == 0 ? 0 : factor * field.along(s, x, y);
  }

  /// At a jump, `along` knows only the second side.
  void tabulate(const DensityField& field) {
    for (const auto& point : field.points()) {
      const auto at = [&](const DensityField& other) {
        return &other == &field ? point.value : other.along(point.position);
      };
      if (field.points().size() > 1)
        corners.push_back(point.position);
      if (!formula)
        tabulated.push_back(
            with_admixtures(at(free), [&](const Mixed& each) { return at(*each.field); }));
    }
  }
};

Density::Shape::Shape(const Config& config, const std::vector<Admixture>& admixtures)
    : free(config.plasma, "plasma", config), formula(free.has_formula()),
      separable(!free.transverse()) {
  const double most_free = maximum_of(free, config);
  for (const Admixture& admixture : admixtures) {
    Mixed& each = mixed.emplace_back(
        Mixed{{}, admixture.fraction, admixture.electrons_each, admixture.fraction * most_free});
    if (admixture.fraction > 0)
      continue;
    each.field.emplace(admixture.profile, admixture.table, config);
    each.most = maximum_of(*each.field, config);
    formula |= each.field->has_formula();
    separable &=
        each.electrons_each == 0 || (!each.field->transverse() && each.field->same_radial(free));
  }
  tabulate(free);
  double wall = with_admixtures(most_free, [](const Mixed&) { return 0.0; });
  for (const Mixed& each : mixed) {
    if (each.field)
      tabulate(*each.field);
    wall = std::max(wall, each.electrons_each * each.most);
  }
  std::sort(corners.begin(), corners.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());

  const auto adds = [](const Mixed& each) { return each.electrons_each > 0; };
  if (formula && std::any_of(mixed.begin(), mixed.end(), adds)) {
    maximum = largest_on_axis(config.propagation.start, config.propagation.end,
                              [&](double s) { return on_axis(s); });
  }
  for (const double density : tabulated)
    maximum = std::max(maximum, density);
  maximum = std::max(maximum, wall);
}

Density::Density(const Config& config) : Density(config, admixtures_of(config)) {}

Density::Density(const Config& config, const std::vector<Admixture>& admixtures)
    : shape_(std::make_shared<const Shape>(config, admixtures)) {}

double Density::operator()(double s) const { return shape_->on_axis(s); }

double Density::operator()(double s, double x, double y) const {
  return shape_->with_admixtures(
      Shape::value_of(shape_->free, s, x, y),
      [&](const Shape::Mixed& each) { return Shape::value_of(*each.field, s, x, y); });
}

bool Density::separable() const { return shape_->separable; }

double Density::radial(double x) const { return shape_->free.radial(x); }

bool Density::transversely_uniform() const { return separable() && shape_->free.flat(); }

bool Density::has_formula() const { return shape_->formula; }

double Density::maximum() const { return shape_->maximum; }

const std::vector<double>& Density::corners() const { return shape_->corners; }

const std::vector<double>& Density::tabulated() const { return shape_->tabulated; }

const DensityField& Density::field_of(std::size_t admixture) const {
  const auto& own = shape_->mixed.at(admixture).field;
  return own ? *own : shape_->free;
}

double Density::admixed(std::size_t admixture, double s, double x, double y) const {
  const Shape::Mixed& own = shape_->mixed.at(admixture);
  return (own.field ? 1 : own.fraction) * Shape::value_of(field_of(admixture), s, x, y);
}

double Density::most_admixed(std::size_t admixture) const {
  return shape_->mixed.at(admixture).most;
}

bool Density::mixed_at(double s) const {
  for (std::size_t k = 0; k < shape_->mixed.size(); ++k) {
    // The tails of a formula never quite end.
    const auto& own = shape_->mixed[k];
    if (admixed(k, s, 0) > (own.field && own.field->has_formula() ? 1e-4 * own.most : 0))
      return true;
  }
  return false;
}

} // namespace aqwake::input
