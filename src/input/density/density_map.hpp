#pragma once

#include "input/deck/points.hpp"
#include "kernels/geometry/geometry.hpp"

#include <vector>

namespace aqwake::input {

/// A density in m⁻³ on a rectangular grid of positions in metres. It is linear between the nodes,
/// and keeps the value of the nearest edge outside them.
class DensityMap {
public:
  enum class Across {
    radius, ///< `x` is r. `y` counts the azimuthal parts: the mean, then cos θ, sin θ, cos 2θ, ...
    cartesian
  };

  Across across = Across::radius;
  std::vector<double> s, x, y{0}; ///< each strictly rising
  std::vector<double> values;     ///< `[(is * x.size() + ix) * y.size() + iy]`

  double operator()(double at_s, double at_x, double at_y = 0) const;
  Profile on_axis() const;

  /// Keeps what a run in this geometry can hold: the mean over angle in a cylinder, and all of it
  /// elsewhere. Returns the most that a cylinder loses, as a share of the peak.
  double reduce_to(Geometry geometry);

private:
  double in_slice(std::size_t slice, double at_x, double at_y) const;
};

} // namespace aqwake::input
