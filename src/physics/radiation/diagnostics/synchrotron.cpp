#include "synchrotron.hpp"

#include "common/constants.hpp"

#include <algorithm>

namespace aqwake::physics::radiation {

// ∫ₓ^∞ K_{5/3} = ∫₀^∞ exp(−x cosh t)·cosh(5t/3)/cosh t dt, on which the trapezoid rule converges
// exponentially (Kostroun, Nucl. Instrum. Methods 172, 371).
double synchrotron_share(double x) {
  const double step = std::min(0.5, 0.7 / std::sqrt(x));
  double sum = std::exp(-x) / 2;
  for (int k = 1; x * (std::cosh(k * step) - 1) < 40; ++k) {
    const double t = k * step;
    sum += std::exp(-x * std::cosh(t)) * std::cosh(5 * t / 3) / std::cosh(t);
  }
  return 9 * std::sqrt(3.0) / (8 * constants::pi) * x * step * sum;
}

} // namespace aqwake::physics::radiation
