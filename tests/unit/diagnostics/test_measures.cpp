#include "support/catch.hpp"

#include "diagnostics/common/console.hpp"
#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/peak_current.hpp"
#include "diagnostics/snapshots/mesh_sampler.hpp"
#include "physics/resolved_laser/diagnostics/carrier_envelope.hpp"

#include <algorithm>
#include <cmath>
#include <random>

using namespace aqwake;
using namespace aqwake::diagnostics;
using constants::pi;

namespace {

// Lengths in µm: the paper's pulse.
constexpr double wavenumber = 2 * pi / 0.81, dzeta = 0.02, pulse_length = 9;

std::vector<double> pulse(double centre, double phase, double k = wavenumber, double wake = 0) {
  std::vector<double> field(3500);
  for (std::size_t n = 0; n < field.size(); ++n) {
    const double zeta = static_cast<double>(n) * dzeta - centre;
    field[n] = 2 * std::exp(-std::pow(zeta / pulse_length, 2)) * std::cos(k * zeta + phase) +
               wake * (1 + std::tanh(zeta / pulse_length)) * std::sin(zeta / 5);
  }
  return field;
}

template <class Draw>
std::vector<double> histogram(std::size_t particles, Draw draw, int seed = 7) {
  std::mt19937_64 random(seed);
  std::vector<double> layers(2000);
  for (std::size_t i = 0; i < particles; ++i)
    layers.at(std::lround(draw(random))) += 1.0 / static_cast<double>(particles);
  return layers;
}

} // namespace

TEST_CASE("a pulse's centre is found to a tenth of a nanometre, whatever its phase and wake") {
  for (const double phase : {0.0, 0.7, 1.9, 3.0}) {
    for (const double centre : {35.0, 35.0085, 35.123}) {
      const auto found = aqwake::physics::resolved_laser::measure_envelope(
          {pulse(centre, phase, wavenumber, 0.05)}, dzeta, wavenumber);
      CHECK(found.zeta == Approx(centre).margin(1e-4).epsilon(0));
      CHECK(found.length == Approx(pulse_length).epsilon(1e-4));
      CHECK(found.amplitude == Approx(2).epsilon(1e-4));
    }
  }
}

TEST_CASE("a red-shifted pulse keeps its amplitude and reports its own wavenumber") {
  const auto found = aqwake::physics::resolved_laser::measure_envelope(
      {pulse(35, 0, 0.7 * wavenumber)}, dzeta, wavenumber);
  CHECK(found.amplitude == Approx(2).epsilon(1e-3));
  CHECK(found.wavenumber == Approx(0.7 * wavenumber).epsilon(1e-5));
}

TEST_CASE("a circular pulse has the amplitude of each component, and darkness has none") {
  CHECK(aqwake::physics::resolved_laser::measure_envelope({pulse(35, 0), pulse(35, pi / 2)}, dzeta,
                                                          wavenumber)
            .amplitude == Approx(2).epsilon(1e-4));
  CHECK(aqwake::physics::resolved_laser::measure_envelope({std::vector<double>(100)}, dzeta,
                                                          wavenumber)
            .amplitude == 0);
}

TEST_CASE("the peak current sees through the noise of layers") {
  constexpr std::size_t particles = 100000;
  SECTION("Gaussian") {
    const auto layers = histogram(particles, std::normal_distribution<double>(1000, 150));
    const double exact = 1 / (150 * std::sqrt(2 * pi));
    REQUIRE(*std::max_element(layers.begin(), layers.end()) > 1.08 * exact);
    CHECK(peak_layer_weight(layers, particles) == Approx(exact).epsilon(0.025));
  }
  SECTION("flat, where any stretch may be the densest by chance") {
    const std::uniform_real_distribution<double> flat(500, 1500);
    double mean = 0;
    for (int seed = 0; seed < 10; ++seed)
      mean += peak_layer_weight(histogram(particles, flat, seed), particles) / 10;
    CHECK(mean == Approx(1e-3).epsilon(0.03));
  }
  SECTION("forty micro-bunches") {
    const auto layers = histogram(particles, [](auto& random) {
      const double first = 100 + 45 * static_cast<double>(random() % 40);
      return first + static_cast<double>(random() % 9);
    });
    CHECK(peak_layer_weight(layers, particles) == Approx(1.0 / 360).epsilon(0.1));
  }
  SECTION("nothing") { CHECK(peak_layer_weight(std::vector<double>(10), 0) == 0); }
}

TEST_CASE("moments are weighted, centred, and keep a small spread about a large mean") {
  MomentSum sum;
  for (const double sign : {-1.0, 1.0}) {
    state::BeamParticle particle;
    particle.weight = 2 + sign;
    particle.x = 5 + sign;
    particle.px = -3 * sign;
    particle.gamma = 1e9 + sign;
    sum.add(particle);
  }
  const auto moments = sum.moments();
  CHECK(moments.weight == 4);
  CHECK(moments.plane[0].x == Approx(5.5));
  CHECK(moments.plane[0].xx == Approx(0.75));
  CHECK(moments.plane[0].xp == Approx(-2.25));
  CHECK(moments.gamma_variance == Approx(0.75));
  CHECK(emittance(moments.plane[0]) == Approx(0).margin(1e-7));
}

TEST_CASE("a stretched grid's fields reach the uniform mesh, and integrate to psi") {
  const auto geometry = GENERATE(Geometry::cylindrical, Geometry::planar);
  const state::Grid grid(geometry, 0.02, 400, 0.1, 10, state::Stretch{1, 2, 0.1});
  REQUIRE(grid.stretched());
  std::vector<double> focusing, psi(grid.nodes());
  for (const double x : grid.x())
    focusing.push_back(2 * x * std::exp(-x * x));
  wake_potential(grid, focusing.data(), psi.data());

  state::Problem problem;
  problem.grid = grid;
  io::MeshGrid mesh;
  mesh.nx = 401;
  mesh.dx = 0.02;
  std::vector<double> sampled(mesh.rows());
  MeshCut(problem, mesh, "").sample(psi.data(), sampled.data());
  for (std::size_t row = 0; row < sampled.size(); ++row)
    REQUIRE(sampled[row] == Approx(std::exp(-std::pow(0.02 * row, 2))).margin(5e-4));
}

TEST_CASE("durations read naturally") {
  CHECK(describe_seconds(0.42) == "0.4 s");
  CHECK(describe_seconds(59.7) == "1 min 00 s");
  CHECK(describe_seconds(7500) == "2 h 05 min");
}
