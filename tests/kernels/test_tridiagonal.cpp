#include "kernels/core/workers.hpp"
#include "kernels/solvers/cyclic_reduction.hpp"
#include "kernels/solvers/thomas.hpp"
#include "support/catch.hpp"

#include <random>
#include <vector>

namespace {

using namespace aqwake::kernels;
using Complex = Kokkos::complex<double>;
constexpr int width = 4;

/// Diagonally dominant systems with known solutions.
template <class Scalar>
struct Systems {
  std::vector<double> below, at, above, chi[width];
  Scalar shift[width];
  std::vector<Scalar> solution[width], values[width];

  Systems(int rows, std::mt19937& random) : below(rows), at(rows, -4.01), above(rows) {
    std::uniform_real_distribution<double> uniform(-1, 1);
    const auto draw = [&] {
      if constexpr (std::is_same_v<Scalar, double>) {
        return uniform(random);
      } else {
        return Scalar(uniform(random), uniform(random));
      }
    };
    for (int i = 1; i < rows; ++i) {
      below[i] = uniform(random);
      above[i - 1] = uniform(random);
    }
    for (int k = 0; k < width; ++k) {
      shift[k] = draw();
      for (int i = 0; i < rows; ++i) {
        chi[k].push_back(uniform(random));
        solution[k].push_back(draw());
      }
      const std::vector<Scalar>& x = solution[k];
      for (int i = 0; i < rows; ++i) {
        values[k].push_back((at[i] - chi[k][i] - shift[k]) * x[i] +
                            below[i] * x[std::max(i - 1, 0)] +
                            above[i] * x[std::min(i + 1, rows - 1)]);
      }
    }
  }

  Stencil laplacian() const { return {below.data(), at.data(), above.data()}; }
  FieldEquation<Scalar> equation(int k) {
    return {Laplacian::scalar, chi[k].data(), shift[k], values[k].data()};
  }

  double error(int k) const {
    double sum = 0;
    for (std::size_t i = 0; i < below.size(); ++i) {
      sum += Kokkos::abs(Complex(values[k][i] - solution[k][i]));
    }
    return sum / static_cast<double>(below.size());
  }
};

} // namespace

TEMPLATE_TEST_CASE("the batched solver recovers random solutions", "", double, Complex) {
  std::mt19937 random(1);
  for (const int rows : {3, 4, 5, 8, 9, 64, 257}) {
    Systems<TestType> systems(rows, random);
    ThomasBatch<TestType, width> batch{rows, systems.laplacian()};
    // The last system is left out, and the one before it listed twice.
    for (int k = 0; k < width; ++k) {
      batch.equations[k] = systems.equation(std::min(k, 2));
    }
    std::vector<typename decltype(batch)::Vector> work(2 * static_cast<std::size_t>(rows));
    batch.solve(work.data());
    for (int k = 0; k < 3; ++k) {
      CHECK(systems.error(k) < 1e-15);
    }
  }
}

TEMPLATE_TEST_CASE("cyclic reduction recovers random solutions", "", double, Complex) {
  std::mt19937 random(2);
  for (const int rows : {1, 2, 3, 7, 8, 9, 300}) {
    Systems<TestType> systems(rows, random);
    std::vector<ReducedRow<TestType>> work(2 * static_cast<std::size_t>(rows));
    solve_by_cyclic_reduction(SerialWorker{}, rows, systems.laplacian(), systems.equation(0),
                              work.data());
    CHECK(systems.error(0) < 1e-15);
  }
}
