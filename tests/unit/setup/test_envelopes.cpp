#include "decks.hpp"
#include "physics/envelope/state.hpp"

#include "input/deck/echo.hpp"

#include <cmath>
#include <complex>

namespace aqwake::test {
namespace {

using Complex = std::complex<double>;

const std::string stage = R"(
[propagation]
end = "5 mm"
[plasma]
density = "5e17 cm^-3"
)";
const std::string gaussian_deck = stage + R"(
[laser.p]
model = "envelope"
wavelength = "800 nm"
waist = "30 um"
duration = "30 fs"
a0 = 2
xi = "-30 um"
)";
const std::string lasy_deck = stage + "[laser.p]\nfile = '" AQWAKE_TEST_DATA "/laser_lasy.h5'\n";
constexpr double rayleigh = constants::pi * 30e-6 * 30e-6 / 800e-9;

std::vector<Complex> layer_at(const setup::Setup& setup, double xi_metres) {
  const state::Problem& problem = setup.problem;
  std::vector<Complex> a(problem.grid.nodes());
  const double layer = -xi_metres / problem.units.length / problem.grid.dzeta();
  problem.modules.get<physics::envelope::Envelopes>().at(0).fill(
      static_cast<int>(std::lround(layer)), a.data());
  return a;
}

double on_axis(const setup::Setup& setup, double xi_metres = -30e-6) {
  return std::abs(layer_at(setup, xi_metres)[setup.problem.grid.axis_node()]);
}

double first_step(const setup::Setup& setup) { return setup.positions[1] - setup.positions[0]; }

} // namespace

TEST_CASE("A Gaussian envelope has its amplitude at the focus and is diluted before it") {
  const std::string cell = "grid.dxi=0.25 um";
  const std::string ahead = "laser.p.focus=3534.29 um";
  CHECK(on_axis(set_up(gaussian_deck, {cell})) == near(2, 1e-8));
  CHECK(on_axis(set_up(gaussian_deck, {cell}), -37.5e-6) ==
        near(2 * std::exp(-std::pow(7.5 / 7.63861, 2)), 1e-4));
  CHECK(on_axis(set_up(gaussian_deck, {cell, "laser.p.polarisation=circular"})) ==
        near(std::sqrt(8), 1e-8));
  CHECK(on_axis(set_up(gaussian_deck, {cell, ahead})) == near(std::sqrt(2), 1e-3));
  CHECK(on_axis(set_up(gaussian_deck, {cell, ahead, "model.geometry=planar"})) ==
        near(2 / std::pow(2, 0.25), 1e-3));
}

TEST_CASE("A positive chirp makes the head bluer") {
  const auto setup = set_up(gaussian_deck, {"grid.dxi=0.25 um", "laser.p.chirp=2000 /m"});
  const double turn = std::arg(layer_at(setup, -24.75e-6)[0] / layer_at(setup, -25.25e-6)[0]);
  CHECK(turn / 0.5e-6 == near(2 * constants::pi / 800e-9 * 2000 * 5e-6, 1e-6));
}

TEST_CASE("A LASY file loads as the Gaussian that it holds") {
  for (const char* geometry : {"model.geometry=cylindrical", "model.geometry=planar"}) {
    const Overrides grid{geometry,
                         "grid.dx=0.7 um",
                         "grid.dxi=0.2 um",
                         "grid.half_width=200 um",
                         "grid.stretch=false",
                         "laser.p.xi=-30 um"};
    const auto from_file = set_up(lasy_deck, grid), from_keys = set_up(gaussian_deck, grid);
    CHECK(from_file.warnings.empty());
    CHECK_THAT(from_file.advice.lines.at(0).text, Catch::Matchers::ContainsSubstring("a0 = 2,"));
    for (const double where : {-22e-6, -30e-6, -35e-6}) {
      const auto found = layer_at(from_file, where), expected = layer_at(from_keys, where);
      for (std::size_t node = 0; node < found.size(); node += 7) {
        CHECK(std::abs(std::abs(found[node]) - std::abs(expected[node])) < 2e-3);
      }
    }
  }
}

TEST_CASE("A file's pulse is placed inside the window, and the echo says where") {
  const auto setup = set_up(lasy_deck);
  CHECK(setup.resolved.lasers[0].xi == near(-28e-6));
  CHECK(set_up(input::echo(setup.resolved)).positions == setup.positions);
  CHECK(refused(lasy_deck, {"laser.p.xi=-5 um"}, {"laser.p.xi", "front"}));
  CHECK(refused(lasy_deck, {"laser.p.file=absent.h5"}, {"laser.p.file", "absent.h5"}));
}

TEST_CASE("An envelope's steps follow diffraction, dispersion and a channel") {
  const double vacuum = first_step(set_up(gaussian_deck, {"plasma.density=0"}));
  CHECK(vacuum == near(rayleigh / 32, 0.03));
  const double kp = constants::plasma_wavenumber(1e25), k0 = 2 * constants::pi / 800e-9;
  const auto dense = set_up(gaussian_deck, {"plasma.density=1e19 cm^-3", "laser.p.a0=0.1"});
  CHECK(kp * kp * first_step(dense) / (2 * k0) == near(0.15, 0.01));
  const auto channel =
      set_up(gaussian_deck, {"laser.p.a0=0.01", "plasma.channel_matched_waist=15 um"});
  CHECK(first_step(channel) == near(vacuum / 4, 0.03));
  CHECK(warns(set_up(gaussian_deck, {"propagation.ds=1 mm"}), "laser p"));
}

TEST_CASE("An envelope that the grid or the plasma cannot carry is refused") {
  CHECK(set_up(gaussian_deck, {"model.approximation=qsa"}).warnings.empty());
  CHECK(refused(gaussian_deck, {"grid.dxi=5 um"}, {"grid.dxi", "laser p"}));
  CHECK(refused(gaussian_deck, {"grid.dx=20 um"}, {"grid.dx", "waist"}));
  CHECK(refused(gaussian_deck, {"grid.half_width=50 um"}, {"grid.half_width", "wall"}));
  CHECK(refused(gaussian_deck, {"plasma.density=2e21 cm^-3"}, {"critical density"}));
}

} // namespace aqwake::test
