#include "current_profile.hpp"

#include "setup/common/quiet_start.hpp"

#include "input/deck/density.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using constants::pi;
using constants::speed_of_light;

/// In σ. Under 3e-12 of the charge lies beyond.
constexpr double gaussian_reach = 7;

input::Profile corners_of(const input::BeamConfig& beam) {
  if (beam.profile == input::BeamProfile::table) {
    return beam.current_profile;
  }
  const double tail = *beam.xi - *beam.length / 2;
  const double head = *beam.xi + *beam.length / 2;
  const double first_top = std::max(head - *beam.rise, tail);
  if (beam.profile == input::BeamProfile::triangular) {
    return {{tail, 0}, {first_top, 1}, {head, 0}};
  }
  return {{tail, 0}, {std::min(tail + *beam.rise, first_top), 1}, {first_top, 1}, {head, 0}};
}

} // namespace

CurrentProfile::CurrentProfile(const input::BeamConfig& beam) {
  if (beam.profile == input::BeamProfile::gaussian) {
    sigma_ = *beam.sigma_xi;
    peak_ = 1;
    charge_ = std::sqrt(2 * pi) * sigma_ / speed_of_light;
  } else {
    points_ = corners_of(beam);
    measure_points();
  }
  double scale = 1;
  if (beam.charge && charge_ > 0) {
    scale = *beam.charge / charge_;
  } else if (beam.peak_current && peak_ > 0) {
    scale = *beam.peak_current / peak_;
  }
  const bool placed = beam.profile == input::BeamProfile::table && beam.xi;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    points_[i].position += placed ? *beam.xi - centre_ : 0;
    points_[i].value *= scale;
    behind_[i] *= scale;
  }
  peak_ *= scale;
  charge_ *= scale;
  centre_ = beam.xi.value_or(centre_);
}

void CurrentProfile::measure_points() {
  for (auto& point : points_) {
    point.value = std::abs(point.value);
    peak_ = std::max(peak_, point.value);
  }
  const double origin = points_.front().position;
  double first = 0;
  double second = 0;
  behind_.assign(1, 0);
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const double a = points_[i - 1].position - origin;
    const double b = points_[i].position - origin;
    const double middle = (a + b) / 2;
    // Simpson's rule is exact for these cubics.
    const double at_a = (b - a) / 6 * points_[i - 1].value / speed_of_light;
    const double at_b = (b - a) / 6 * points_[i].value / speed_of_light;
    const double at_middle = 2 * (at_a + at_b);
    charge_ += at_a + at_middle + at_b;
    first += at_a * a + at_middle * middle + at_b * b;
    second += at_a * a * a + at_middle * middle * middle + at_b * b * b;
    behind_.push_back(charge_);
  }
  if (charge_ > 0) {
    first /= charge_;
    centre_ = origin + first;
    sigma_ = std::sqrt(std::max(second / charge_ - first * first, 0.0));
  }
}

double CurrentProfile::tail() const {
  return gaussian() ? centre_ - gaussian_reach * sigma_ : points_.front().position;
}

double CurrentProfile::head() const {
  return gaussian() ? centre_ + gaussian_reach * sigma_ : points_.back().position;
}

double CurrentProfile::current(double xi) const {
  if (gaussian()) {
    return peak_ * std::exp(-0.5 * std::pow((xi - centre_) / sigma_, 2));
  }
  return xi < tail() || xi > head() ? 0 : input::interpolate(points_, xi);
}

double CurrentProfile::charge_behind(double xi) const {
  if (gaussian()) {
    return 0.5 * charge_ * std::erfc((centre_ - xi) / (std::sqrt(2.0) * sigma_));
  }
  if (xi <= tail() || xi >= head()) {
    return xi <= tail() ? 0 : charge_;
  }
  const auto before = std::upper_bound(points_.begin(), points_.end(), xi,
                                       [](double position, const auto& point) {
                                         return position < point.position;
                                       }) -
                      1;
  return behind_[before - points_.begin()] +
         (xi - before->position) * (before->value + current(xi)) / (2 * speed_of_light);
}

double CurrentProfile::xi_at(double charge) const {
  if (gaussian()) {
    return centre_ + sigma_ * normal_quantile(charge / charge_);
  }
  if (charge <= 0 || charge >= behind_.back()) {
    return charge <= 0 ? tail() : head();
  }
  const auto i = std::lower_bound(behind_.begin(), behind_.end(), charge) - behind_.begin();
  const input::Point& a = points_[i - 1];
  const input::Point& b = points_[i];
  const double area = (charge - behind_[i - 1]) * speed_of_light;
  const double slope = (b.value - a.value) / (b.position - a.position);
  const double there = std::sqrt(std::max(a.value * a.value + 2 * slope * area, 0.0));
  return std::min(a.position + 2 * area / (a.value + there), b.position);
}

} // namespace aqwake::setup
