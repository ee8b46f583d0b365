#include "decks.hpp"

#include "input/deck/echo.hpp"
#include "physics/ionisation/setup/adk.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace aqwake::test {

using namespace physics::ionisation;

namespace {

const std::string lithium_deck = R"(
[propagation]
end = "400 um"
[plasma]
gas = "Li"
gas_density = "1e17 cm^-3"
[beam.driver]
peak_current = "2 kA"
gamma = 2e4
sigma_x = "5 um"
sigma_xi = "10 um"
xi = "-40 um"
rigid = true
)";
const std::string doped_deck = R"(
[propagation]
end = "1 mm"
[plasma]
density = "2e18 cm^-3"
trapping = true
gas = "N"
gas_density = [["200 um", 0], ["250 um", "1e17 cm^-3"], ["300 um", 0]]
[laser.p]
model = "envelope"
wavelength = "800 nm"
waist = "15 um"
length = "7 um"
a0 = 2.5
xi = "-25 um"
)";

double rate_in(const GasLevel& level, double field) {
  return level.rate * std::pow(level.field / field, level.power) * std::exp(-level.field / field);
}

double step_at(const setup::Setup& setup, double s) {
  const auto after = std::upper_bound(setup.positions.begin(), setup.positions.end(), s);
  return after[0] - after[-1];
}

} // namespace

TEST_CASE("Hydrogen's rate is Landau and Lifshitz's") {
  constexpr double atomic_field = 5.14220675e11, atomic_rate = 4.13413733e16;
  const auto hydrogen = adk_levels(1).at(0);
  CHECK(rate_in(hydrogen, atomic_field / 20) ==
        near(4 * atomic_rate * 20 * std::exp(-40.0 / 3), 1e-6));
}

TEST_CASE("The rates are FBPIC's") {
  std::ifstream table(AQWAKE_TEST_DATA "/fbpic_adk_rates.csv");
  int rows = 0;
  for (std::string line; std::getline(table, line);) {
    std::replace(line.begin(), line.end(), ',', ' ');
    int protons = 0, charge = 0;
    double field = 0, rate = 0;
    if (std::istringstream(line) >> protons >> charge >> field >> rate) {
      // NIST has revised these three energies since the edition that FBPIC has.
      const bool revised = (protons == 37 && charge == 7) || (protons > 36 && charge == 4);
      CAPTURE(protons, charge);
      const auto level = adk_levels(protons).at(charge);
      if (revised) {
        CHECK((rate_in(level, 0.99 * field) < rate && rate < rate_in(level, 1.01 * field)));
      } else {
        CHECK(rate_in(level, field) == near(rate, 1e-3));
      }
      ++rows;
    }
  }
  CHECK(rows == 84);
}

TEST_CASE("Each level needs a stronger field than the one before") {
  for (int protons = 1; protons <= 55; ++protons) {
    const auto levels = adk_levels(protons);
    CHECK(static_cast<int>(levels.size()) == protons);
    double before = 0;
    for (const auto& level : levels) {
      const double field = field_for_rate(level, 1e13);
      CHECK(rate_in(level, field) == near(1e13, 1e-6));
      CHECK(field > before);
      before = field;
    }
  }
}

TEST_CASE("A neutral gas sets the scales, and only the levels within reach get jets") {
  const auto setup = set_up(lithium_deck);
  const state::Plasma& plasma = setup.problem.plasma;
  CHECK(setup.warnings.empty());
  CHECK(setup.problem.units.density == near(1e23));
  CHECK(setup.problem.steps[0].peak_density == near(1));
  CHECK(*set_up(lithium_deck, {"model.scheme=conservative"}).resolved.model.lag ==
        near(1.4 * setup.problem.units.length));
  REQUIRE(plasma.families.size() == 2);
  CHECK(plasma.families[0].size() == 0);
  CHECK(plasma.families[1].starts_empty());
  CHECK(setup.problem.modules.get<Gases>().at(0).levels.size() == 1);
  CHECK(plasma.families[1].x.back() < 0.9 * setup.problem.grid.half_width());
  std::vector<double> electrons, atoms;
  plasma.profile(0, {0.5}, electrons);
  setup.problem.modules.get<Gases>().at(0).profile(0, {0.5}, atoms);
  CHECK(electrons.at(0) == 0);
  CHECK(atoms.at(0) == near(1));
}

TEST_CASE("A dopant's electrons count where it is, and its inner levels lie near the axis") {
  const auto setup = set_up(doped_deck);
  const auto& families = setup.problem.plasma.families;
  REQUIRE(families.size() == 8);
  CHECK(families[7].x.back() < families[1].x.back() / 2);
  CHECK(setup.advice.peak_density == near(2.7e24));
  CHECK(set_up(input::echo(setup.resolved)).positions == setup.positions);
  CHECK(
      set_up(doped_deck, {"plasma.gas_level=5"}).problem.modules.get<Gases>().at(0).levels.size() ==
      2);
}

TEST_CASE("With trapping, steps are a skin depth in the gas and half of it on down-ramps") {
  const auto doped = set_up(doped_deck);
  CHECK(step_at(doped, 225e-6) < doped.problem.units.length);
  CHECK(step_at(doped, 700e-6) > 3 * doped.problem.units.length);
  CHECK(doped.problem.beams.back().grows);

  const auto ramp =
      set_up(lithium_deck,
             {"plasma.gas=", "plasma.gas_density=", "plasma.trapping=true", "propagation.end=4 mm",
              R"(plasma.density=[["1 mm", "2e17 cm^-3"], ["1.5 mm", "1e17 cm^-3"]])"});
  for (const double s : {1.001e-3, 1.25e-3, 1.499e-3}) {
    CHECK(step_at(ramp, s) < 0.505 / constants::plasma_wavenumber(2e23 * (2 - s / 1e-3)));
  }
  CHECK(step_at(ramp, 3e-3) > 1e-4);
}

TEST_CASE("Models that cannot ionise or trap are refused, and a doubtful gas is warned of") {
  CHECK(refused(lithium_deck, {"model.scheme=paper"}, {"plasma.gas", "light_front"}));
  CHECK(refused(ramp_deck, {"plasma.trapping=true", "model.approximation=qsa"}, {"aqsa"}));
  CHECK(refused(ramp_deck, {"plasma.trapping=true", "model.scheme=paper"}, {"light_front"}));
  CHECK(warns(set_up(lithium_deck, {"plasma.gas=He"}), "GV/m to ionise"));
  CHECK(warns(set_up(lithium_deck, {"grid.half_width=60 um"}), "bounce"));
  CHECK(warns(set_up(lithium_deck, {"plasma.gas_level=1"}), "plasma.density"));
  CHECK(warns(set_up(lithium_deck, {"plasma.gas_density=", "plasma.gas_fraction=1 %"}),
              "gas_density"));
}

} // namespace aqwake::test
