#include "state/problem.hpp"
#include "support/catch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace {

using namespace aqwake::state;
using aqwake::Geometry;

Grid random_grid(std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(0.5, 2);
  const Geometry geometry = random() % 2 == 0 ? Geometry::planar : Geometry::cylindrical;
  const int cells = 8 + static_cast<int>(random() % 400);
  return {geometry, 0.02 * uniform(random),
          cells,    0.1,
          10,       Stretch{uniform(random), uniform(random), 0.1 * uniform(random)}};
}

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

} // namespace

TEST_CASE("any grid ends on its wall, inverts its map and shares out its whole volume") {
  std::mt19937 random(6);
  for (int k = 0; k < 40; ++k) {
    const Grid grid = random_grid(random);
    CHECK(grid.x().back() == Approx(grid.half_width()).epsilon(1e-12));
    CHECK(grid.x()[grid.axis_node()] == 0);
    CHECK(std::is_sorted(grid.x().begin(), grid.x().end()));
    const double node = 0.37 * grid.nodes();
    CHECK(grid.node_at(grid.position(node)) == Approx(node).epsilon(1e-12));
    CHECK(sum(grid.volume()) ==
          Approx(grid.volume_between(grid.x().front(), grid.x().back())).epsilon(1e-12));
  }
}

TEST_CASE("a lattice fills the grid to three cells from the wall, and deposits a uniform density") {
  std::mt19937 random(7);
  for (int k = 0; k < 20; ++k) {
    const Grid grid = random_grid(random);
    const JetFamily jets = make_lattice(grid, 1 + static_cast<int>(random() % 10));
    const double edge = grid.x()[grid.nodes() - 4];
    const bool planar = grid.geometry() == Geometry::planar;
    CHECK(sum(jets.volume) == Approx(grid.volume_between(planar ? -edge : 0, edge)).epsilon(1e-12));
    std::vector<double> deposited(grid.nodes(), 0);
    for (std::size_t j = 0; j < jets.size(); ++j) {
      grid.deposit(jets.x[j], jets.volume[j], deposited);
    }
    for (const int node : {grid.axis_node(), grid.axis_node() + 1, grid.nodes() - 6}) {
      CHECK(deposited[node] == Approx(jets.node_volume[node]).epsilon(1e-12));
    }
  }
}

TEST_CASE("over any steps, ∂s of a linear function is its slope") {
  std::mt19937 random(8);
  std::uniform_real_distribution<double> exponent(-4, 1);
  std::vector<double> positions{0, 2};
  while (positions.size() < 200) {
    positions.push_back(positions.back() + std::pow(10, exponent(random)));
  }
  double mean = 0;
  for (const Step& step : make_schedule(positions, {true, 1.4, 1})) {
    if (step.index > 0) {
      CHECK((step.s - mean) * step.per_lag == Approx(1).epsilon(1e-9));
      CHECK(1 / step.per_lag >= 1.4 - 1e-12);
    }
    mean += step.blend * (step.s - mean);
  }
}

TEST_CASE("a quasistatic schedule has no ∂s") {
  for (const Step& step : make_schedule({0, 1, 3}, {false, 1.4, 0.5})) {
    CHECK(step.per_lag == 0);
    CHECK(step.per_ds == 0);
    CHECK(step.theta == 1);
  }
}

TEST_CASE("plasma units at 1e18 per cubic centimetre") {
  const Units units = plasma_units(1e24);
  CHECK(units.length == Approx(5.3141e-6).epsilon(1e-4));
  CHECK(units.electric_field == Approx(96.159e9).epsilon(1e-4));
  CHECK(units.current * 4 * M_PI == Approx(17045.09).epsilon(1e-6));
}

TEST_CASE("a graded axis ends on its walls, and its spline keeps the charge") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0.5, 2), share(-0.8, 0.8);
  for (int trial = 0; trial < 50; ++trial) {
    const double wall = 8 * uniform(random);
    const Axis axis(wall, {wall * share(random), 0.01 * uniform(random), 0.1 * uniform(random),
                           0.08 * uniform(random), uniform(random), 0.5, 0.1, 0.16});
    CHECK(std::abs(axis.x().front() + wall) + std::abs(axis.wall() - wall) < 1e-12);
    CHECK(axis.narrowest() > 0.7 * axis.finest());
    for (int point = 0; point < 20; ++point) {
      const double x = wall * share(random);
      const auto [first, weights] = axis.spline_at(x);
      CHECK(std::abs(weights[0] + weights[1] + weights[2] - 1) < 1e-12);
      CHECK(*std::min_element(weights.begin(), weights.end()) > -1e-12);
      CHECK(std::abs(axis.x()[first + 1] - x) < axis.cell_at(x));
    }
  }
}
