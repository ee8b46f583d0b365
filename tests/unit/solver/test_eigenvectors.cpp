#include "solver/storage/eigenvectors.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <numeric>
#include <random>

TEST_CASE("the eigenvectors of a graded second difference are orthonormal, and solve it") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> exponent(-3, 3);
  for (const std::size_t size : {2, 7, 40, 150}) {
    std::vector<double> diagonal(size, 1), beside(size - 1);
    for (std::size_t i = 0; i + 1 < size; ++i) {
      beside[i] = -std::pow(10, exponent(random));
      diagonal[i] -= beside[i];
      diagonal[i + 1] -= beside[i];
    }
    const auto [values, vectors] = aqwake::solver::spectrum_of(diagonal, beside);
    REQUIRE(values.size() == size);
    double residual = 0, overlap = 0;
    for (std::size_t k = 0; k < size; ++k) {
      const std::vector<double>& v = vectors[k];
      for (std::size_t i = 0; i < size; ++i) {
        const double below = i > 0 ? beside[i - 1] * v[i - 1] : 0;
        const double above = i + 1 < size ? beside[i] * v[i + 1] : 0;
        residual += std::abs(below + (diagonal[i] - values[k]) * v[i] + above);
        overlap += std::abs(std::inner_product(v.begin(), v.end(), vectors[i].begin(), 0.0) -
                            (i == k ? 1 : 0));
      }
    }
    CHECK(residual < 1e-8);
    CHECK(overlap < 1e-10);
  }
}
