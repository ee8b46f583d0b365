#include "kernels/geometry/coefficients.hpp"
#include "solver/storage/grid_coefficients.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <functional>

namespace {

using namespace aqwake;
using kernels::GridCoefficient;
using Function = std::function<double(double)>;

/// The largest error of a stencil on a stretched cylinder, between r = 1/2 and 4.
double error_of(GridCoefficient stencil, int cells, const Function& f, const Function& exact) {
  const double dx = 5.0 / cells;
  const state::Grid grid(Geometry::cylindrical, dx, cells, 1, 1, state::Stretch{0.25, 2, 5 * dx});
  const auto tables = solver::grid_coefficients(grid);
  double largest = 0;
  for (int l = 0; grid.x()[l] < 4; ++l) {
    double value = 0;
    for (int k = 0; grid.x()[l] > 0.5 && k < 3; ++k) {
      value += tables[static_cast<int>(stencil) + k][l] * f(grid.x()[l + k - 1]);
    }
    largest = std::max(largest, grid.x()[l] > 0.5 ? std::abs(value - exact(grid.x()[l])) : 0);
  }
  return largest;
}

void check_second_order(GridCoefficient stencil, const Function& f, const Function& exact) {
  const double fine = error_of(stencil, 800, f, exact);
  CHECK(fine < 1e-3);
  CHECK(std::log2(error_of(stencil, 400, f, exact) / fine) == Approx(2).margin(0.15));
}

} // namespace

TEST_CASE("the stencils are of second order on a stretched cylinder") {
  const Function even = [](double r) { return std::cyl_bessel_j(0, r); };
  const Function odd = [](double r) { return std::cyl_bessel_j(1, r); };
  const Function minus_even = [&](double r) { return -even(r); };
  const Function minus_odd = [&](double r) { return -odd(r); };
  check_second_order(GridCoefficient::free_below, odd, minus_odd);
  check_second_order(GridCoefficient::scalar_below, even, minus_even);
  check_second_order(GridCoefficient::gradient_below, even, minus_odd);
  check_second_order(GridCoefficient::derivative_below, even, minus_odd);
  check_second_order(GridCoefficient::divergence_below, odd, even);
}
