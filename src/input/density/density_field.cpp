#include "density_field.hpp"

#include "density_map.hpp"
#include "input/deck/density.hpp"
#include "input/text/formula.hpp"
#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace aqwake::input {

DensityField::DensityField(const DensityKeys& keys, const std::string& table, const Config& config)
    : points_(keys.smooth_density.empty() ? keys.density : keys.smooth_density), map_(keys.map),
      scale_(keys.density_scale), shift_(keys.density_shift),
      radial_(keys.smooth_radial.empty() ? keys.radial_profile : keys.smooth_radial),
      inner_(keys.inner_radius),
      outer_(keys.radius.value_or(std::numeric_limits<double>::infinity())) {
  for (Point& point : points_)
    point = {point.position + shift_, point.value * scale_};
  const auto reference = config.plasma.reference_density;
  if (keys.channel_radius)
    curvature_ = 1 / std::pow(*keys.channel_radius, 2);
  if (keys.channel_matched_waist && reference.value_or(0) > 0) {
    // A waist w is guided by Δn = 1/(π r_e w²) at r = w, that is by R = k_p w²/2.
    const double kp = constants::plasma_wavenumber(*reference);
    curvature_ = std::pow(2 / (kp * std::pow(*keys.channel_matched_waist, 2)), 2);
  }
  if (!(curvature_ < 1e24)) {
    throw config.error(table + (keys.channel_radius ? ".channel_radius" : ".channel_matched_waist"),
                       "the channel is narrower than an atom; check the exponent and unit");
  }
  if (keys.density_formula.empty())
    return;
  const std::string key = table + ".density_formula";
  formula_place_ = config.origins.where(key);
  try {
    formula_ = std::make_shared<const Formula>(keys.density_formula, reference,
                                               is_volume(config.model.geometry));
  } catch (const InputError& error) {
    throw config.error(key, error.what());
  }
}

double DensityField::unchecked(double s, double x, double y) const {
  return formula_ ? scale_ * (*formula_)(s - shift_, x, y)
         : map_   ? scale_ * (*map_)(s - shift_, x, y)
                  : interpolate(points_, s);
}

double DensityField::along(double s, double x, double y) const {
  const double density = unchecked(s, x, y);
  if (!formula_ || (density >= 0 && std::isfinite(density)))
    return density;
  throw InputError(fmt::format(
      "{}: the formula gives {} at s = {}, r = {}; a density must be finite "
      "and not negative, so use max(0, ...) or a condition such as s < 1 mm ? ... : 0",
      formula_place_,
      std::isnan(density) ? "no number" : describe_quantity(density, Dimension::density),
      describe_quantity(s, Dimension::length),
      describe_quantity(std::hypot(x, y), Dimension::length)));
}

double DensityField::radial(double x) const {
  const double r = std::abs(x);
  if (r < inner_ || r > outer_)
    return 0;
  return (radial_.empty() ? 1 : interpolate(radial_, r)) * (1 + curvature_ * r * r);
}

bool DensityField::transverse() const { return map_ || (formula_ && formula_->transverse()); }

bool DensityField::flat() const {
  return radial_.empty() && curvature_ == 0 && inner_ == 0 && std::isinf(outer_);
}

bool DensityField::same_radial(const DensityField& other) const {
  return curvature_ == other.curvature_ && inner_ == other.inner_ && outer_ == other.outer_ &&
         std::equal(
             radial_.begin(), radial_.end(), other.radial_.begin(), other.radial_.end(),
             [](Point a, Point b) { return a.position == b.position && a.value == b.value; });
}

} // namespace aqwake::input
