#include "input/text/units.hpp"
#include "fixtures.hpp"

#include <cmath>

using namespace aqwake::input;
using namespace aqwake::input::test;
using namespace aqwake::constants;

TEST_CASE("every spelling of a quantity gives the same double") {
  for (const auto* text : {"0.05 um", "0.05um", "0.05 µm", "0.05 μm", "50 nm", "5e-8", "5E-8 m",
                           "0,05 um", " .05\u00a0um ", "+5D-5 mm"}) {
    INFO(text);
    CHECK(parse_quantity(text, Dimension::length) == 5e-8);
  }
  for (const auto* text :
       {"1.75e17 cm^-3", "1.75e17cm-3", "1.75e17 /cm3", "1.75e17/cm^3", "1.75e17 1/cm3",
        "1.75×10¹⁷ cm⁻³", "1.75 x 10^17 cm**-3", "1.75e23 m^-3"}) {
    INFO(text);
    CHECK(parse_quantity(text, Dimension::density) == 1.75e23);
  }
  CHECK(parse_quantity("−40 um", Dimension::length) == -40e-6);
  CHECK(parse_quantity("2 mm mrad", Dimension::emittance) == 2e-6);
  CHECK(parse_quantity("1 %", Dimension::number) == 0.01);
  CHECK(parse_quantity("1eV", Dimension::energy) == elementary_charge);
  CHECK(parse_quantity("1 MA", Dimension::current) == 1e6);
  CHECK(parse_quantity("1 mA", Dimension::current) == 1e-3);
  CHECK(parse_quantity("11604.5 K", Dimension::temperature) / elementary_charge ==
        Approx(1).epsilon(1e-5));
  CHECK(parse_quantity("510.99895 keV/c^2", Dimension::mass) / electron_mass == Approx(1));
}

TEST_CASE("plasma units follow the reference density") {
  CHECK(parse_quantity("2/kp", Dimension::length, 1e24) ==
        Approx(2 * 5.31409e-6)); // the skin depth
  CHECK(parse_quantity("0.5 n0", Dimension::density, 1e24) == 5e23);
  check_says(refusal_of([] { parse_quantity("2 /kp", Dimension::length); }), {"reference_density"});
  CHECK(alfven_current == Approx(17045.09));
}

TEST_CASE("doubtful quantities are refused with the cause") {
  const auto says = [](const char* text, Dimension dimension, Words parts) {
    check_says(refusal_of([&] { parse_quantity(text, dimension); }), parts);
  };
  says("1,500 um", Dimension::length, {"comma", "1.5", "1500"});
  says("0, 05 um", Dimension::length, {"comma"});
  says("3 umm", Dimension::length, {"unknown unit", "did you mean"});
  says("3 Mm", Dimension::length, {"unknown unit"});
  says("3 5 um", Dimension::length, {"unknown unit"});
  says("3 mev", Dimension::energy, {"unknown unit"});
  says("3 um", Dimension::density, {"unit of length", "cm^-3"});
  says("10", Dimension::energy, {"needs a unit", "GeV"});
  says("1e999 um", Dimension::length, {"too large"});
  says("nan", Dimension::length, {"number"});
}

TEST_CASE("any double survives writing and reading") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> decade(-35, 30), sign(-1, 1);
  for (int i = 0; i < 3000; ++i) {
    const auto dimension =
        static_cast<Dimension>(i % (static_cast<int>(Dimension::magnetic_field) + 1));
    const double value = sign(random) * std::pow(10.0, decade(random));
    REQUIRE(parse_quantity(format_quantity(value, dimension), dimension) == value);
  }
  CHECK(format_quantity(1e-7, Dimension::length) == "0.1 um");
  CHECK(format_quantity(1.75e23, Dimension::density) == "1.75e17 cm^-3");
  CHECK(format_quantity(parse_quantity("10 GeV", Dimension::energy), Dimension::energy) ==
        "10 GeV");
}
