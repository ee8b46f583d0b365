#include "fixtures.hpp"
#include "input/deck/echo.hpp"
#include "input/schema/keys.hpp"
#include "input/text/text.hpp"
#include "physics/mobile_ions/config.hpp"

using namespace aqwake;
using namespace aqwake::input;
using namespace aqwake::input::test;

TEST_CASE("the paper's deck gives its values in SI, and the defaults") {
  const auto config = configure(paper_deck);
  CHECK(config.grid.dx == 1e-7);
  CHECK(config.propagation.end == 320e-6);
  CHECK(config.plasma.reference_density == 2.5e23);
  CHECK(config.model.approximation == Approximation::aqsa);
  CHECK_FALSE(config.model.lag);
  CHECK(config.beams.at(0).peak_current == 11e3);
  CHECK(config.beams.at(0).sigma_y == 3e-6);
  CHECK(warnings_of(config).empty());
  CHECK(config.origins.where("grid.dx") == "deck:4: grid.dx");
  CHECK(config.origins.where("grid.fine_width") == "deck:1: grid.fine_width");
}

TEST_CASE("decks as editors save them read like the clean one") {
  const auto clean = echo(configure(paper_deck));
  for (const auto& form :
       {"\ufeff" + replace_all(paper_deck, "\n", "\r\n"), replace_all(paper_deck, "\n", "\r"),
        replace_all(paper_deck, " um", "µm"), replace_all(paper_deck, "um", "\xb5m"),
        replace_all(paper_deck, " ", "\u00a0"), replace_all(paper_deck, " cm^-3", "/cm3"),
        replace_all(paper_deck, "0.1", "0,1")}) {
    CHECK(echo(configure(form)) == clean);
  }
}

TEST_CASE("Latin-1 that looks like UTF-8 past the last code point is read as Latin-1") {
  CHECK(decode_text("\xf6\xb5\xb5\xb5", "file") == "öµµµ");
  CHECK(decode_text("\xf4\xb5\xb5\xb5", "file") == "ôµµµ");
  CHECK(decode_text("\U0010fffd", "file") == "\U0010fffd");
}

TEST_CASE("a name that the echoed deck could not hold is refused") {
  check_says(refusal(paper_deck, {"plasma.radial_file=caf\xe9.csv"}),
             {"plasma.radial_file", "café.csv", "UTF-8", "rename"});
  check_says(refusal(paper_deck, {"plasma.radial_file=channel.csv"}, "caf\xe9"),
             {"plasma.radial_file", "café/channel.csv", "UTF-8"});
  CHECK(refusal(paper_deck, {}, "caf\xe9") == "(accepted)");
}

TEST_CASE("a slip is refused with its line, its key and the fix") {
  const auto slip = [](const char* from, const char* to) {
    return refusal(replace_all(paper_deck, from, to));
  };
  check_says(slip("half_width", "half_widht"), {"deck:2", "half_widht", "\"half_width\""});
  check_says(slip("[plasma]", "[plamsa]"), {"deck:9", "\"plasma\""});
  check_says(slip("sigma_xi", "sigma_z"), {"deck:15", "\"sigma_xi\""});
  check_says(slip("11 kA", "11 kAA"), {"deck:12", "beam.driver.peak_current", "\"kA\""});
  check_says(slip("2.5e17 cm^-3", "2 um"), {"deck:10", "point 2", "length", "cm^-3"});
  check_says(slip("[propagation]\n", ""), {"grid.end", "[propagation]"});
  check_says(slip("[beam.driver]", "[beam]"), {"needs a name"});
  check_says(slip("[beam.driver]", "[beam.trapped2]"), {"reserved"});
  check_says(slip("[beam.driver]", "[beam.\"../a\"]"), {"a name is a letter"});
  check_says(slip("\"250 um\"", "250 um"), {"deck:2", "half_width = \"250 um\""});
  check_says(slip("\"250 um\"", "“250 um”"), {"straight quotes"});
  check_says(slip("4e4", "4,5"), {"deck:13", "comma"});
  check_says(slip("4e4", "nan"), {"gamma", "finite"});
  check_says(slip("\"0.1 um\"", "\"-0.1 um\""), {"grid.dx", "positive"});
  check_says(refusal("# nothing\n"), {"empty"});
  check_says(refusal("deck_version = 2\n[novelty]\n"), {"deck_version", "newer"});
  check_says(refusal(paper_deck + "charge = \"1 nC\"\n"), {"peak_current and charge"});
}

TEST_CASE("a bare number that cannot be SI names the likely unit") {
  check_says(warnings_of(configure(paper_deck, {"plasma.density=1e17"})),
             {"plasma.density", "1e17 cm^-3"});
  check_says(warnings_of(configure(paper_deck, {"propagation.ds=0.1"})), {"0.1 m;", "0.1 um"});
  check_says(refusal(paper_deck, {"grid.dx=0.1"}), {"grid.dx", "0.1 um"});
  check_says(refusal(paper_deck, {"beam.driver.energy_spread=2"}), {"2 %"});
  CHECK(warnings_of(
            configure(paper_deck, {"plasma.density=1e23", "grid.dx=1e-7", "propagation.ds=0.1 m"}))
            .empty());
}

TEST_CASE("overrides need no inner quotes") {
  const auto config = configure(
      paper_deck, {"grid.dx=0.2 um", "model.approximation=qsa", "propagation.ds=auto",
                   "grid.dxi=", "output.at=[135 um, 20 um, 1 m]", "output.fields=[E, n_e]",
                   "output.every=5", "checkpoint.every=1 mm", "checkpoint.wall_time=01:30:00",
                   "beam.driver.particles=2e5", "beam.driver.rigid=true"});
  CHECK(config.grid.dx == 2e-7);
  CHECK(config.model.approximation == Approximation::qsa);
  CHECK_FALSE(config.propagation.fixed_steps());
  CHECK_FALSE(config.grid.dxi);
  CHECK(config.output.at == std::vector{20e-6, 135e-6});
  check_says(warnings_of(config), {"output.at", "1 m"});
  CHECK(config.output.fields == std::vector<std::string>{"E", "n_e"});
  CHECK(config.output.every.steps == 5);
  CHECK(config.checkpoint.every.length == 1e-3);
  CHECK(config.checkpoint.wall_time == 5400.0);
  CHECK(config.beams[0].particles == 200000);
  check_says(refusal(paper_deck, {"model.geometry=planer"}), {"--set", "\"planar\""});
  check_says(refusal(paper_deck, {"beam.drivr.rigid=true"}), {"\"driver\""});
  check_says(refusal(paper_deck, {"grid.dx"}), {"no \"=\""});
}

TEST_CASE("beams and lasers are complete and consistent") {
  const auto proton = configure(paper_deck, {"beam.driver.gamma=", "beam.driver.species=proton",
                                             "beam.driver.momentum=400 GeV/c"});
  CHECK(proton.beams[0].lorentz_factor() == Approx(426.317));
  check_says(refusal(paper_deck, {"beam.driver.gamma="}), {"beam.driver", "no energy"});
  check_says(refusal(paper_deck, {"beam.driver.gamma=", "beam.driver.energy=0.1 MeV"}),
             {"kinetic_energy"});
  check_says(refusal(paper_deck, {"beam.driver.file=b.h5"}), {"file already gives"});
  check_says(refusal(paper_deck, {"beam.driver.sigma_x=", "beam.driver.beta_x=matched"}),
             {"emittance"});

  const std::string laser = "[laser.pulse]\nwavelength='800 nm'\nwaist='13 um'\nduration='30 "
                            "fs'\nfield='4.0134 TV/m'\nxi='-30 um'\n";
  check_says(refusal(laser), {"laser.pulse.model", "\"planar\"", "\"envelope\""});
  const auto pulse = configure(laser, {"model.geometry=planar"}).lasers.at(0);
  CHECK(pulse.amplitude() == Approx(1).epsilon(1e-4));
  CHECK(pulse.pulse_length() == Approx(7.6386e-6).epsilon(1e-4));
}

TEST_CASE("sizes past the limits are refused") {
  check_says(refusal(paper_deck, {"beam.driver.particles=1e12"}), {"particles", "2e8"});
  check_says(refusal(paper_deck, {"grid.dxi=1e-15"}), {"grid.dxi", "limit"});
  check_says(refusal(paper_deck, {"propagation.ds=1e-15"}), {"propagation.ds", "limit"});
  check_says(refusal(replace_all(std::string(100000, 'a'), "a", "a.") + "a = 1"), {"dots"});
  check_says(refusal("a = " + std::string(100000, '[')), {"deck:1"});
}

TEST_CASE("the echo gives the same numbers from another folder") {
  const Folder folder;
  folder.write("a \"ramp\" #1.csv", "s_mm,density_cm3\n0,0\n1,3e17\n2,0\n");
  const auto file = folder.write("deck.toml", R"(
grid = {dx = "0.013 /kp"}
plasma = {density_file = 'a "ramp" #1.csv', ions = "mobile", ion_mass = "Li", temperature = "300 K", gas = "N", gas_fraction = "1 %"}
[beam.z]
file = "beam%T.h5"
xi_shift = "-1 /kp"
[beam.a]
current_profile = [["0 /kp", "0 kA"], ["-3 /kp", "2 kA"]]
kinetic_energy = "1.234 GeV"
beta_x = "matched"
emittance = "2 mm mrad"
core = ["-1 /kp", "-2 /kp"]
[laser.pulse]
file = "laser.h5"
)");
  auto config = read_config(Deck::from_file(file));
  config.grid.dxi = 1e-6 / 3; // as set-up would
  const auto again = configure(echo(config), {}, "/");
  CHECK(echo(again) == echo(config));
  CHECK(again.grid.dx == config.grid.dx);
  CHECK(again.grid.dxi == config.grid.dxi);
  CHECK(again.plasma.modules.get<aqwake::physics::mobile_ions::IonConfig>().mass ==
        config.plasma.modules.get<aqwake::physics::mobile_ions::IonConfig>().mass);
  CHECK(again.plasma.density.size() == 3);
  CHECK(again.beams.at(0).file == folder.path() / "beam%T.h5");
  CHECK(again.beams.at(1).kinetic_energy == config.beams[1].kinetic_energy);
  CHECK(again.beams.at(1).current_profile.at(0).value == 2e3);
  CHECK(warnings_of(again).empty());
}

TEST_CASE("a damaged deck is refused with a place, or echoes to itself") {
  std::mt19937 random(4);
  for (int trial = 0; trial < 1500; ++trial) {
    const auto text = damaged(paper_deck, random);
    INFO(text);
    std::string first;
    const auto message = refusal_of([&] { first = echo(configure(text)); });
    REQUIRE((first.empty() ? starts_with(message, "deck:") : echo(configure(first)) == first));
  }
}

TEST_CASE("docs/keys.md is current") {
  INFO("regenerate it with: aqwake keys --markdown > docs/keys.md");
  CHECK(read_bytes(AQWAKE_TEST_DATA "/../../docs/keys.md", 1 << 20) == keys_markdown());
  check_says(keys_text(), {"grid.dx: length [m]; default auto", "beam.NAME.peak_current"});
}
