#pragma once

namespace aqwake::kernels {

/// The line x + angle·s along which a pulse of light travels.
struct PulseAxis {
  double x = 0, angle = 0;
  double y = 0, angle_y = 0; ///< in a volume

  constexpr double at(double s) const { return x + angle * s; }
  constexpr double y_at(double s) const { return y + angle_y * s; }
};

/// The integrals of an intensity over a layer: plain, times x and times x², or in a volume x² + y².
struct LightMoments {
  double power = 0, first = 0, second = 0;
  double rim = 0; ///< the part of `power` that is near a wall
  double first_y = 0;

  constexpr void add(const LightMoments& more) {
    power += more.power;
    first += more.first;
    second += more.second;
    rim += more.rim;
    first_y += more.first_y;
  }
};

} // namespace aqwake::kernels
