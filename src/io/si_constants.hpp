#pragma once

#include <cmath>

/// What it takes to bring other codes' units to SI (CODATA 2022).
namespace aqwake::io::si {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double c = 299792458.0;
inline constexpr double e = 1.602176634e-19;
inline constexpr double m_e = 9.1093837139e-31;
inline constexpr double epsilon_0 = 8.8541878188e-12;
inline constexpr double alfven_current = 4 * pi * epsilon_0 * m_e * c * c * c / e;

inline double plasma_frequency(double density) {
  return std::sqrt(density * e * e / (epsilon_0 * m_e));
}

} // namespace aqwake::io::si
