#pragma once

namespace aqwake::kernels {

/// The line x + angle·s along which a pulse of light travels.
struct PulseAxis {
  double x = 0, angle = 0;

  constexpr double at(double s) const { return x + angle * s; }
};

/// The integrals of an intensity over a layer: plain, times x and times x².
struct LightMoments {
  double power = 0, first = 0, second = 0;
  double rim = 0; ///< the part of `power` that is near a wall
};

} // namespace aqwake::kernels
