#pragma once

#include "config.hpp"

#include <memory>
#include <vector>

namespace aqwake::input {

class DensityField;

/// A piecewise linear profile, constant outside its points. At a jump the second point holds.
/// The value at a point is exact, and a look-up is logarithmic. An empty profile is zero.
double interpolate(const Profile& profile, double position);

/// The undisturbed electron density in m⁻³, at positions in metres. Copies are cheap, and one
/// object may be used from several threads. A formula that gives a negative or non-finite value
/// throws InputError.
class Density {
public:
  /// Without the electrons that admixtures are expected to add, or with them.
  explicit Density(const Config& config);
  Density(const Config& config, const std::vector<Admixture>& admixtures);

  /// n(s): the longitudinal profile, before any radial factor. For a formula in r, its value on
  /// the axis.
  double operator()(double s) const;
  /// n(s, x, y). In a cylinder x is the radius.
  double operator()(double s, double x, double y = 0) const;

  /// Whether n(s, x, y) = n(s) · radial(r). False for a map, for a formula that uses r, x or
  /// y, and if an admixture adds electrons with another shape across.
  bool separable() const;
  /// The product of the radial profile, the channel and the inner and outer edges.
  double radial(double x) const;
  /// Whether n does not depend on x at all.
  bool transversely_uniform() const;

  /// Whether some part of it has no points to tell where it changes.
  bool has_formula() const;

  /// The largest n(s): over all points of a table, or sampled over the run for a formula. If a
  /// formula is empty on the axis (a hollow channel), the largest value off it.
  double maximum() const;
  /// Rising, distinct positions s where the slope or the value jumps. A measured profile has one
  /// for each row; a formula has none.
  const std::vector<double>& corners() const;
  /// n(s) at the points of the deck's tables, in no order. Both sides of a jump are among them.
  const std::vector<double>& tabulated() const;

  /// The density in m⁻³ of an admixture, by its place among them, and its largest value.
  double admixed(std::size_t admixture, double s, double x, double y = 0) const;
  double most_admixed(std::size_t admixture) const;
  /// What gives it its shape: the plasma's field, if it is a fraction of that.
  const DensityField& field_of(std::size_t admixture) const;
  /// Whether any admixture is on the axis at s.
  bool mixed_at(double s) const;

private:
  struct Shape;
  std::shared_ptr<const Shape> shape_;
};

} // namespace aqwake::input
