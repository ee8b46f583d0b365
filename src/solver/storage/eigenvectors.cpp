#include "eigenvectors.hpp"

#include <cmath>
#include <limits>

namespace aqwake::solver {

// The QR algorithm with Wilkinson's shift, chasing the bulge by Givens rotations: Golub and Van
// Loan, Matrix Computations, section 8.3.
Spectrum spectrum_of(std::vector<double> diagonal, std::vector<double> beside) {
  const std::size_t size = diagonal.size();
  beside.resize(size, 0);
  std::vector<std::vector<double>> vectors(size, std::vector<double>(size, 0));
  for (std::size_t i = 0; i < size; ++i) {
    vectors[i][i] = 1;
  }
  const auto joined = [&](std::size_t i) {
    return std::abs(beside[i]) > std::numeric_limits<double>::epsilon() *
                                     (std::abs(diagonal[i]) + std::abs(diagonal[i + 1]));
  };
  for (std::size_t last = size - 1; last > 0;) {
    std::size_t first = last;
    while (first > 0 && joined(first - 1)) {
      --first;
    }
    if (first == last) {
      --last;
      continue;
    }
    const double half_gap = (diagonal[last - 1] - diagonal[last]) / 2, link = beside[last - 1];
    const double shift =
        diagonal[last] -
        link * link / (half_gap + std::copysign(std::hypot(half_gap, link), half_gap));
    double pivot = diagonal[first] - shift, bulge = beside[first];
    for (std::size_t i = first; i < last; ++i) {
      const double length = std::hypot(pivot, bulge), cos = pivot / length, sin = bulge / length;
      if (i > first) {
        beside[i - 1] = length;
      }
      const double mixed = sin * (diagonal[i + 1] - diagonal[i]) + 2 * cos * beside[i];
      diagonal[i] += sin * mixed;
      diagonal[i + 1] -= sin * mixed;
      pivot = beside[i] = cos * mixed - beside[i];
      bulge = i + 1 < last ? sin * beside[i + 1] : 0;
      beside[i + 1] *= i + 1 < last ? cos : 1;
      for (std::size_t k = 0; k < size; ++k) {
        const double upper = vectors[i][k], lower = vectors[i + 1][k];
        vectors[i][k] = cos * upper + sin * lower;
        vectors[i + 1][k] = cos * lower - sin * upper;
      }
    }
  }
  return {std::move(diagonal), std::move(vectors)};
}

} // namespace aqwake::solver
