#pragma once

#include <cmath>

/// Physical constants in SI (CODATA 2018).
namespace aqwake::constants {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double speed_of_light = 299792458.0;
inline constexpr double elementary_charge = 1.602176634e-19;
inline constexpr double electron_mass = 9.1093837015e-31;
inline constexpr double proton_mass = 1.67262192369e-27;
inline constexpr double atomic_mass_unit = 1.66053906660e-27;
inline constexpr double vacuum_permittivity = 8.8541878128e-12;
inline constexpr double boltzmann = 1.380649e-23;
inline constexpr double reduced_planck = 1.054571817e-34;
inline constexpr double fine_structure = 7.2973525693e-3;
inline constexpr double classical_electron_radius = 2.8179403262e-15;
inline constexpr double electron_rest_energy = electron_mass * speed_of_light * speed_of_light;
/// 4πε₀mc³/e, about 17 kA.
inline constexpr double alfven_current =
    4 * pi * vacuum_permittivity * electron_rest_energy * speed_of_light / elementary_charge;

/// k_p = ω_p/c in 1/m, of an electron density in m⁻³.
inline double plasma_wavenumber(double density) {
  return elementary_charge * std::sqrt(density / (vacuum_permittivity * electron_rest_energy));
}

} // namespace aqwake::constants
