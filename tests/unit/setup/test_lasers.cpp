#include "decks.hpp"
#include "physics/resolved_laser/state.hpp"

#include <cmath>
#include <complex>
#include <functional>

namespace aqwake::test {

using namespace physics::resolved_laser;

namespace {

using constants::pi;
using Layer = std::function<void(int, double*)>;

const double k0 = 2 * pi / 810e-9;
const double rayleigh = k0 * 13e-6 * 13e-6 / 2;

setup::Setup pulse(Overrides overrides) {
  overrides.push_back("grid.dx=1.5 um");
  return set_up(laser_deck, overrides);
}

/// `[layer][node]`, in units of the peak field.
std::vector<std::vector<double>> sample(const setup::Setup& setup, const Layer& add) {
  const state::Grid& grid = setup.problem.grid;
  std::vector field(grid.layers() + 1, std::vector<double>(grid.nodes()));
  for (int layer = 0; layer <= grid.layers(); ++layer) {
    add(layer, field[layer].data());
    for (double& value : field[layer]) {
      value *= setup.problem.units.electric_field / 1.26e6;
    }
  }
  return field;
}

struct Moments {
  double energy = 0, centre = 0, width = 0;
};

Moments moments(const setup::Setup& setup) {
  Moments m;
  for (const auto& layer : sample(setup, setup.problem.modules.get<Lasers>()[0].add_in_plane)) {
    for (std::size_t node = 0; node < layer.size(); ++node) {
      const double at = setup.problem.grid.x()[node] * setup.problem.units.length;
      m.energy += layer[node] * layer[node];
      m.centre += layer[node] * layer[node] * at;
      m.width += layer[node] * layer[node] * at * at;
    }
  }
  m.centre /= m.energy;
  m.width = 2 * std::sqrt(m.width / m.energy - m.centre * m.centre);
  return m;
}

} // namespace

TEST_CASE("At its focus a pulse is the documented formula, with no front and no mean") {
  const double chirp = GENERATE(0, 5000);
  const auto setup = pulse({"laser.p.phase=0.7", "laser.p.polarisation=circular",
                            "laser.p.chirp=" + std::to_string(chirp)});
  const Laser& laser = setup.problem.modules.get<Lasers>()[0];
  const auto by = sample(setup, laser.add_in_plane);
  const auto ay = sample(setup, laser.add_out_of_plane);
  const int node = setup.problem.grid.axis_node() + 4;
  double error_x = 0;
  double error_y = 0;
  double sum = 0;
  for (std::size_t n = 0; n < by.size(); ++n) {
    const double eta = 30e-6 - static_cast<double>(n) * 0.02025e-6;
    const double envelope = std::exp(-std::pow(eta / 9e-6, 2) - std::pow(6.0 / 13, 2));
    const double phase = k0 * eta * (1 + chirp * eta / 2) + 0.7;
    error_x = std::max(error_x, std::abs(by[n][node] - envelope * std::sin(phase)));
    sum += by[n][node];
    if (n > 0 && n + 1 < by.size()) {
      const double ey = (ay[n - 1][node] - ay[n + 1][node]) / (2 * setup.problem.grid.dzeta());
      error_y = std::max(error_y, std::abs(ey - envelope * std::cos(phase)));
    }
  }
  CHECK(error_x < 2e-5);
  CHECK(error_y < std::pow(2 * pi / 40, 2) / 6);
  CHECK(std::abs(sum) < 1e-12);
  CHECK((by[0][node] == 0 && ay[0][node] == 0));
  CHECK(setup.problem.model.out_of_plane);
  CHECK_FALSE(pulse({}).problem.modules.get<Lasers>()[0].add_out_of_plane);
  CHECK_FALSE(pulse({"laser.p.polarisation=y"}).problem.modules.get<Lasers>()[0].add_in_plane);
}

TEST_CASE("Before its focus a pulse is wider, has the same energy and converges") {
  const Moments focused = moments(pulse({}));
  const auto setup = pulse({"laser.p.focus=" + std::to_string(1e6 * rayleigh) + " um",
                            "laser.p.angle=10 mrad", "laser.p.x=2 um"});
  const Moments early = moments(setup);
  CHECK(focused.width == near(13e-6, 1e-6));
  CHECK(early.width == near(13e-6 * std::sqrt(2), 5e-4));
  CHECK(early.energy == near(focused.energy, 1e-6));
  CHECK(early.centre == near(2e-6 - 0.01 * rayleigh, 1e-5));

  // The local direction of flight is the slope of the carrier's phase.
  const auto field = sample(setup, setup.problem.modules.get<Lasers>()[0].add_in_plane);
  const auto carrier = [&](int node) {
    std::complex<double> sum;
    for (std::size_t n = 0; n < field.size(); ++n) {
      sum += std::polar(1.0, k0 * 0.02025e-6 * static_cast<double>(n)) * field[n][node];
    }
    return sum;
  };
  const int node = setup.problem.grid.axis_node() + 4;
  const double direction = std::arg(carrier(node + 1) / carrier(node - 1)) / (k0 * 3e-6);
  CHECK(direction == near(0.01 - (6e-6 - early.centre) / (2 * rayleigh), 1e-3));
}

TEST_CASE("A laser that the model or the grid cannot carry is refused with the remedy") {
  CHECK(refused(laser_deck, {"grid.dxi=0.1 um"}, {"grid.dxi", "0.02025 um"}));
  CHECK(refused(laser_deck, {"grid.dx=10 um"}, {"grid.dx", "waist"}));
  CHECK(refused(laser_deck, {"model.approximation=qsa"}, {"aqsa"}));
  CHECK(refused(laser_deck, {"laser.p.xi=-10 um"}, {"laser.p.xi", "-31.5 um"}));
  CHECK(refused(laser_deck, {"grid.length=40 um"}, {"grid.length", "61.5 um"}));
  CHECK(refused(laser_deck, {"laser.p.x=70 um"}, {"grid.half_width"}));
  CHECK(warns(pulse({"propagation.end=5 mm"}), "reaches a wall"));
}

TEST_CASE("A long run in plasma is warned that the grid absorbs its light") {
  // 0.44% a millimetre.
  CHECK(warns(pulse({"plasma.density=1e18 cm^-3", "propagation.end=10 mm"}), "absorbs 4"));
  CHECK_FALSE(warns(pulse({"plasma.density=1e18 cm^-3", "propagation.end=4 mm"}), "absorbs"));
}

TEST_CASE("A laser's step follows the Rayleigh length and the plasma's dispersion") {
  CHECK(*pulse({}).advice.ds == near(rayleigh / 32));
  CHECK_FALSE(warns(set_up(laser_deck, {"plasma.density=3e18 cm^-3"}), ""));
  const auto dense = pulse({"plasma.density=1e19 cm^-3"});
  CHECK(*dense.advice.ds * std::pow(constants::plasma_wavenumber(1e25), 2) / (2 * k0) ==
        near(0.15));
  CHECK(warns(dense, "too long for the plasma's dispersion"));
  CHECK_FALSE(dense.problem.grid.stretched());
  CHECK_FALSE(warns(set_up(laser_deck, {"grid=", "propagation.ds=auto"}), ""));
}

} // namespace aqwake::test
