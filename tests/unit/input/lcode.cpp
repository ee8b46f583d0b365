#include "fixtures.hpp"
#include "input/deck/density.hpp"
#include "input/lcode/lcode_convert.hpp"
#include "input/text/text.hpp"
#include "physics/mobile_ions/config.hpp"

using namespace aqwake::input;
using namespace aqwake::input::test;
using namespace aqwake::constants;

namespace {

const std::string cfg = R"(# A driver and a witness
geometry = c
window-width = 8;   r-step = 0.02
window-length = 12; xi-step = 0.04 # fine enough
time-limit = 400.5; time-step = 50
beam-current = -0.1
beam-profile = """
xishape=c, ampl=2, length=4, radius=0.5,
angspread=1e-4, energy=2000
xishape=l, ampl=0, length=1
xishape=t, ampl=-0.5, length=2, energy=8e5, m/q=1836, eshape=g, espread=800
"""
plasma-profile = 2; plasma-width = 3
plasma-zshape = """
100 0 L 1
200 1 L 0.5
"""
ion-model = Y; ion-mass = 12650
foc-strength = 0.01
palette = d
)";

} // namespace

TEST_CASE("lcode.cfg becomes a deck with the same run in plasma units") {
  const Folder folder;
  const auto result = convert_lcode(folder.write("lcode.cfg", cfg));
  const auto config = configure(result.deck, {"plasma.reference_density=7e14 cm^-3"});
  const double kp = plasma_wavenumber(7e20);
  CHECK(warnings_of(config).empty());
  CHECK(config.model.approximation == Approximation::qsa);
  CHECK(*config.grid.half_width * kp == Approx(8));
  CHECK(*config.grid.dx * kp == Approx(0.02));
  CHECK(config.propagation.end * kp == Approx(400));
  CHECK(*config.plasma.radius * kp == Approx(3));
  CHECK(config.plasma.modules.get<aqwake::physics::mobile_ions::IonConfig>().mass / electron_mass ==
        Approx(12650));
  CHECK(Density(config)(200 / kp) == Approx(0.75 * 7e20));
  CHECK(Density(config)(350 / kp) == Approx(7e20));

  REQUIRE(config.beams.size() == 2);
  const auto &driver = config.beams[0], &witness = config.beams[1];
  CHECK(driver.species == Species::electron);
  CHECK(interpolate(driver.current_profile, -2 / kp) == Approx(0.2 * alfven_current));
  CHECK(driver.lorentz_factor() == Approx(2000));
  CHECK(driver.emittance * kp == Approx(0.5 * 1e-4 * 2000));
  CHECK(witness.species == Species::proton);
  CHECK(witness.lorentz_factor() == Approx(8e5 / 1836.15));
  CHECK(witness.energy_spread == Approx(1e-3));
  CHECK(interpolate(witness.current_profile, -6.5 / kp) == Approx(0.75 * 0.05 * alfven_current));

  CHECK(
      convert_lcode(replace_all(cfg, "angspread", "AngSpread"), folder.path() / "lcode.cfg").deck ==
      result.deck);
  REQUIRE(result.dropped.size() == 2);
  check_says(result.dropped[0], {"foc-strength = 0.01", "focusing"});
  check_says(result.deck, {"palette = d"});
  CHECK(
      convert_lcode("\ufeff" + replace_all(cfg, "\n", "\r\n"), folder.path() / "lcode.cfg").deck ==
      result.deck);
}

TEST_CASE("a beam file beside lcode.cfg replaces the profile") {
  const Folder folder;
  const auto beam_file = folder.write("beamfile.bin", "");
  const auto config = configure(convert_lcode(folder.write("lcode.cfg", cfg)).deck);
  REQUIRE(config.beams.size() == 1);
  CHECK(config.beams[0].file == beam_file);
  CHECK(config.beams[0].file_dxi == config.grid.dxi);
}

TEST_CASE("a bad lcode.cfg is refused with its line") {
  const Folder folder;
  const auto says = [&](const std::string& text, Words parts) {
    check_says(refusal_of([&] { convert_lcode(text, folder.path() / "lcode.cfg"); }), parts);
  };
  says(replace_all(cfg, "0.02", "0,02"), {"lcode.cfg:3", "r-step", "comma"});
  says("window-width = 5\nbeam-profile = \"\"\"\n", {"lcode.cfg:2", "never closed"});
  says("", {"is this an lcode.cfg"});

  std::mt19937 random(6);
  for (int trial = 0; trial < 300; ++trial) {
    const auto text = damaged(cfg, random);
    INFO(text);
    std::string deck;
    const auto message =
        refusal_of([&] { deck = convert_lcode(text, folder.path() / "lcode.cfg").deck; });
    if (deck.empty()) {
      check_says(message, {"lcode.cfg"});
    } else if (refusal(deck) != "(accepted)") {
      check_says(deck, {"needs a correction"});
    }
  }
}
