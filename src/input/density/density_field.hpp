#pragma once

#include "input/deck/config.hpp"

#include <memory>

namespace aqwake::input {

class Formula;

/// The density in m⁻³ that one table's keys describe: `along(s, x, y)` times `radial(r)`.
class DensityField {
public:
  /// The keys are those of `table` in `config`.
  DensityField(const DensityKeys& keys, const std::string& table, const Config& config);

  /// A formula that gives a negative or non-finite value throws InputError, unless `unchecked`.
  double along(double s, double x = 0, double y = 0) const;
  double unchecked(double s, double x, double y) const;
  /// The product of the radial profile, the channel and the inner and outer edges.
  double radial(double x) const;

  bool has_formula() const { return formula_ != nullptr; }
  /// Whether `along` depends on x or y.
  bool transverse() const;
  /// Whether `radial` is one everywhere, and whether it is that of another.
  bool flat() const;
  bool same_radial(const DensityField& other) const;
  /// On the axis, shifted, scaled and smoothed. A formula has none.
  const Profile& points() const { return points_; }
  double outer_radius() const { return outer_; }

private:
  Profile points_;
  std::shared_ptr<const DensityMap> map_;
  std::shared_ptr<const Formula> formula_;
  std::string formula_place_;
  double scale_, shift_;

  Profile radial_;
  double curvature_ = 0; ///< 1/R² of the channel
  double inner_, outer_;
};

} // namespace aqwake::input
