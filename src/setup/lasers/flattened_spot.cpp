#include "flattened_spot.hpp"

#include "input/deck/laser_config.hpp"

#include <cmath>

namespace aqwake::setup {

FlattenedSpot::FlattenedSpot(int order, double waist, bool slab)
    : weights_(input::flattened_weights(order)), alpha_(slab ? -0.5 : 0),
      mode_waist_(waist * std::sqrt(order + 1.0)) {
  // The modes of a slab are L_n^(−1/2), and L_n(x) = Σ_j L_j^(−1/2)(0)·L_(n−j)^(−1/2)(x).
  for (int n = 0; slab && n <= order; ++n) {
    double at_zero = 1;
    for (int j = 1; n + j <= order; ++j) {
      at_zero *= (j - 0.5) / j;
      weights_[n] += at_zero * weights_[n + j];
    }
  }
}

std::complex<double> FlattenedSpot::operator()(double k, double past, double r) const {
  const std::complex<double> spread(1, 2 * past / (k * mode_waist_ * mode_waist_));
  const double squared = std::pow(r / mode_waist_, 2), x = 2 * squared / std::norm(spread);
  if (x > 100 + 6 * static_cast<double>(weights_.size())) {
    return 0;
  }
  const std::complex<double> gouy = std::conj(spread) / spread;
  std::complex<double> sum = 0, turned = 1;
  double polynomial = 1, before = 0, n = 0;
  for (const double weight : weights_) {
    sum += weight * polynomial * turned;
    const double next = ((2 * n + 1 + alpha_ - x) * polynomial - (n + alpha_) * before) / (n + 1);
    before = polynomial;
    polynomial = next;
    turned *= gouy;
    ++n;
  }
  return sum * std::exp(-squared / spread) / (alpha_ == 0 ? spread : std::sqrt(spread));
}

double FlattenedSpot::width_of_rings() const {
  constexpr double widths = 2.5;
  double r = mode_waist_ * (widths + std::sqrt(static_cast<double>(weights_.size())));
  while (std::abs((*this)(1, 0, r)) < std::exp(-widths * widths)) {
    r -= mode_waist_ / 256;
  }
  return r / widths;
}

} // namespace aqwake::setup
