#include "input/deck/density.hpp"
#include "fixtures.hpp"

using namespace aqwake::input;
using namespace aqwake::input::test;

namespace {

Density from_formula(const std::string& formula) {
  return Density(
      configure("[propagation]\nend = '10 mm'\n[plasma]\ndensity_formula = '" + formula + "'\n"));
}

std::string formula_refusal(const std::string& formula) {
  return refusal_of([&] { from_formula(formula); });
}

} // namespace

TEST_CASE("points are joined by lines, exact at corners and constant outside") {
  const Density n(configure(
      "[plasma]\ndensity = [['1 mm', 0], ['2 mm', 3e23], ['3 mm', 3e23], ['3 mm', 1e23]]"));
  CHECK(n(-1) == 0);
  CHECK(n(1.5e-3) == Approx(1.5e23));
  CHECK(n(2e-3) == 3e23);
  CHECK(n(2.999e-3) == 3e23);
  CHECK(n(3e-3) == 1e23);
  CHECK(n(1) == 1e23);
  CHECK(n.maximum() == 3e23);
  CHECK(n.corners() == std::vector{1e-3, 2e-3, 3e-3});
  CHECK(n.transversely_uniform());
}

TEST_CASE("scale and shift move the profile and the reference density") {
  const auto config =
      configure(paper_deck, {"plasma.density_scale=2", "plasma.density_shift=1 mm"});
  CHECK(config.plasma.reference_density == 5e23);
  CHECK(Density(config)(1.135e-3) == Approx(4.25e23));
}

TEST_CASE("vacuum is a valid plasma") {
  const auto config = configure(paper_deck, {"plasma.density=0"});
  CHECK_FALSE(config.plasma.reference_density);
  CHECK(Density(config)(0, 1e-6) == 0);
  CHECK(warnings_of(config).empty());
  check_says(warnings_of(configure(paper_deck, {"plasma.density="})), {"vacuum"});
}

TEST_CASE("a channel on a ramp is the product of the two") {
  const Density n(configure(paper_deck, {"plasma.channel_radius=40 um", "plasma.inner_radius=5 um",
                                         "plasma.radius=90 um"}));
  CHECK(n.separable());
  CHECK(n(135e-6, -20e-6) == Approx(2.125e23 * 1.25));
  CHECK(n(135e-6, 4e-6) == 0);
  CHECK(n(135e-6, 91e-6) == 0);

  const double waist = 30e-6;
  const Density guide(configure(paper_deck, {"plasma.channel_matched_waist=30 um"}));
  CHECK(guide(1, waist) - guide(1, 0) ==
        Approx(1 / (aqwake::constants::pi * aqwake::constants::classical_electron_radius * waist *
                    waist)));
}

TEST_CASE("bad points are named") {
  check_says(refusal("[plasma]\ndensity = [\n[0, 1e23],\n[1, -1e23]]"),
             {"deck:4", "point 2", "negative"});
  check_says(refusal("[plasma]\ndensity = [[0, 1e23], [2, 1e23], [1, 1e23]]"),
             {"point 3", "out of order"});
  check_says(refusal("[plasma]\ndensity = '1 n0'"), {"reference_density"});
  check_says(refusal(paper_deck, {"plasma.density_formula=1e23"}), {"density and density_formula"});
}

TEST_CASE("a profile that would overflow is refused by the key at fault") {
  for (const std::string key : {"density_scale", "density_shift"})
    check_says(refusal(paper_deck, {"plasma." + key + "=1e308"}), {key, "too large"});
  check_says(refusal(paper_deck, {"plasma.density=[[-1e308, 0], [1e308, 1e23]]"}),
             {"plasma.density", "position is too large"});
  for (const std::string key : {"channel_radius", "channel_matched_waist"})
    check_says(refusal(paper_deck, {"plasma." + key + "=1e-320"}), {key, "narrower"});
}

TEST_CASE("a measured profile is checked row by row, and past its end") {
  const Folder folder;
  const std::string deck = "[propagation]\nend = '3 mm'\n[plasma]\ndensity_file = 'n.csv'\n";
  const auto with = [&](const std::string& rows) {
    folder.write("n.csv", rows);
    return configure(deck, {}, folder.path());
  };
  check_says(refusal(deck, {}, folder.path()), {"deck:4", "n.csv", "cannot open"});
  CHECK(warnings_of(with("s_mm;density_cm3\n0;1e17\n1,5;2e17\n2;0\n")).empty());
  CHECK(Density(with("n_e (cm-3),z (mm)\n1e17,0\n3e17,2\n"))(1e-3) == Approx(2e23));
  check_says(warnings_of(with("s_mm,density_cm3\n0,1e17\n2,1e17\n")), {"past the end", "2 mm"});
  check_says(warnings_of(with("0,1e17\n220,1e17\n")), {"220 m", "1e17 m^-3", "s_um,density_cm3"});
  check_says(warnings_of(with("s_mmm,density_cm3\n0,1e17\n4,1e17\n")), {"s_mmm"});
  check_says(refusal_of([&] { with("s_mm,density_cm3\n0,1e17\n\n2,-5e16\n"); }),
             {"n.csv:4", "negative"});
  check_says(refusal_of([&] { with("0,1e23\n2,1e23\n1,1e23\n"); }), {"n.csv:3", "out of order"});
}

TEST_CASE("formulas take units") {
  const auto peak = from_formula("1e17 cm^-3 * exp(-((s - 3.3 mm) / 2 mm)**2)");
  CHECK(peak(5.3e-3) == Approx(1e23 / std::exp(1.0)));
  CHECK(peak.maximum() == Approx(1e23).epsilon(1e-12));
  CHECK(peak.separable());

  const auto channel = from_formula("s <= 5*mm ? 1e17/cm^3 * (1 + (r / 50 µm)^2) : 0");
  CHECK_FALSE(channel.separable());
  CHECK(channel(0, -50e-6) == Approx(2e23));
  CHECK(channel.maximum() == Approx(1e23));
  CHECK(from_formula("r > 20 um ? 1e23 : 0").maximum() == 1e23);
}

TEST_CASE("bad formulas are refused with the cause") {
  check_says(formula_refusal("1e23 * exq(s)"), {"deck:4", "exq", "\"exp\""});
  check_says(formula_refusal("1e23 * z"), {"called s"});
  check_says(formula_refusal("1,5e23"), {"comma"});
  check_says(formula_refusal("s = 1e23"), {"\"=\""});
  check_says(formula_refusal("1e23 * (1 - s / 5 mm)"), {"negative", "s = 5"});
  check_says(formula_refusal("1e23 / s"), {"finite"});
  check_says(formula_refusal("2 n0"), {"reference_density"});
  check_says(formula_refusal(std::string(65, '(') + "1" + std::string(65, ')')), {"limit of 64"});
  check_says(warnings_of(configure("[plasma]\ndensity_formula = '1e17 * exp(-s / mm)'")),
             {"cm^-3"});
}

TEST_CASE("a damaged formula is finite or refused by name") {
  std::mt19937 random(5);
  for (int trial = 0; trial < 150; ++trial) {
    const auto formula = damaged("s < 2 mm ? 1e17 cm^-3 * max(0, sin(s / mm))^2 : 1e23", random);
    INFO(formula);
    try {
      const double maximum = from_formula(formula).maximum();
      REQUIRE(std::isfinite(maximum));
    } catch (const aqwake::InputError& error) {
      check_says(error.what(), {"deck:"});
    }
  }
}
