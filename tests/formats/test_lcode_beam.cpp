#include "common/constants.hpp"
#include "exchange/import/beam_file.hpp"
#include "fixtures.hpp"
#include "io/files/atomic_file.hpp"
#include "support/catch.hpp"

#include <cmath>

using namespace aqwake;
using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;

namespace {

constexpr double skin_depth = 16.8046e-6; // at 1e23 m⁻³
const LcodeBeamOptions options{1e23, 0.02 * skin_depth, 5};

/// A layer of 100 particles that carries 1 kA.
std::string beamfile(double charge_to_mass, double sign, double id_unit = 1) {
  std::vector<double> values;
  for (int i = 0; i < 100; ++i)
    values.insert(values.end(), {-2e-4 * i, 0.5, 1000, 3, -2, charge_to_mass,
                                 sign * 2 / 17.045 / 100, id_unit * i});
  values.insert(values.end(), {-100000, 0, 0, 0, 0, 1, 0, 0});
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

BeamData read(const std::string& bytes, const LcodeBeamOptions& chosen = options) {
  const Folder folder;
  write_file(folder / "beamfile.bin", bytes);
  return read_lcode_beam(folder / "beamfile.bin", chosen);
}

} // namespace

TEST_CASE("LCODE's particles keep their current, radial and angular momenta") {
  const double charge_to_mass = GENERATE(1.0, -1.0);
  const double id_unit = GENERATE(1.0, 0x1p-1074); // ids as float64 and as int64
  const auto beam = read(beamfile(charge_to_mass, -1, id_unit));
  REQUIRE(beam.size() == 100);
  const double mc = constants::electron_mass * constants::speed_of_light;
  double charge = 0, mean_x = 0;
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const double x = beam.x[i] / skin_depth, y = beam.y[i] / skin_depth;
    CHECK(std::hypot(x, y) == Approx(0.5));
    CHECK((x * beam.px[i] + y * beam.py[i]) / mc == Approx(0.5 * 3));
    CHECK((x * beam.py[i] - y * beam.px[i]) / mc == Approx(-2));
    CHECK(beam.id[i] == i);
    charge += beam.weighting[i] * beam.charge[i];
    mean_x += x / 100;
  }
  CHECK(charge * constants::speed_of_light / options.dxi == Approx(-1e3).epsilon(1e-4));
  CHECK(std::abs(mean_x) < 4 * 0.5 / std::sqrt(200));
  CHECK(beam.xi(50) == Approx(-0.01 * skin_depth));
  CHECK(beam.warnings.empty());
}

TEST_CASE("LCODE's protons have momenta in units of the electron's mc") {
  const auto beam = read(beamfile(1 / 1836.15, 1));
  CHECK(beam.charge[0] == constants::elementary_charge);
  CHECK(beam.pz[0] / (beam.mass[0] * constants::speed_of_light) == Approx(1000 / 1836.15));
}

TEST_CASE("a cut, doubled or unscaled beamfile is refused") {
  const std::string whole = beamfile(1, -1);
  CHECK_THAT(refusal([&] { read(whole.substr(0, 640)); }), ContainsSubstring("-100000"));
  CHECK_THAT(refusal([&] { read(whole.substr(0, 650)); }), ContainsSubstring("650 bytes"));
  CHECK_THAT(refusal([&] { read(whole + whole); }), ContainsSubstring("goes on"));
  CHECK_THAT(refusal([&] { read(whole.substr(6400)); }), ContainsSubstring("no particles"));
  CHECK_THAT(refusal([&] { read(beamfile(0, -1)); }), ContainsSubstring("mass"));
  CHECK_THAT(refusal([&] { read(whole, {}); }), ContainsSubstring("xi-step"));
  CHECK_THAT(refusal([&] { read(whole, {1e23, 1e-6, 0, 99}); }), ContainsSubstring("limit"));
}

TEST_CASE("a mutated beamfile is refused or finite") {
  const std::string whole = beamfile(1, -1);
  std::mt19937 random(5);
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial)
    refused += "accepted" != refusal([&] {
                 const auto beam = read(mutated(whole, whole.size(), random));
                 double sum = 0;
                 for (std::size_t i = 0; i < beam.size(); ++i)
                   sum += beam.x[i] + beam.xi(i) + beam.px[i] + beam.pz[i] + beam.weighting[i];
                 REQUIRE(std::isfinite(sum));
               });
  CHECK(refused > 50);
}
