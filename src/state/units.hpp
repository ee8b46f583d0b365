#pragma once

namespace aqwake::state {

/// The SI values of the plasma units. Multiply by them on the way out, divide on the way in.
struct Units {
  double density = 1;        ///< n₀, m⁻³
  double length = 1;         ///< 1/k_p, m
  double electric_field = 1; ///< m_e c ω_p/e, V/m
  double magnetic_field = 1; ///< m_e ω_p/e, T
  double charge_density = 1; ///< e n₀, C/m³
  double particles = 1;      ///< n₀/k_p³, what a weight of one stands for
  double charge = 1;         ///< e n₀/k_p³, C
  double current = 1;        ///< e c n₀/k_p², A
  double energy = 1;         ///< m_e c² n₀/k_p³, J
};

Units plasma_units(double reference_density);

} // namespace aqwake::state
