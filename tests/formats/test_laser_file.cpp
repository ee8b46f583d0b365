#include "common/constants.hpp"
#include "fixtures.hpp"
#include "io/files/atomic_file.hpp"
#include "io/import/laser_file.hpp"
#include "support/catch.hpp"

#include <cmath>

using namespace aqwake;
using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;
using hdf5::set_attribute;
using Complex = std::complex<double>;

namespace {

/// A mesh of 3 × 2 × 4 whose n-th value is n − 2n·i.
LaserData read_mesh(const std::vector<std::string>& labels, const std::string& field) {
  const Folder folder;
  {
    const ForeignFile file(folder / "laser_00000.h5");
    const hdf5::Handle type(H5Tcreate(H5T_COMPOUND, sizeof(std::complex<float>)));
    H5Tinsert(type, "r", 0, H5T_NATIVE_FLOAT);
    H5Tinsert(type, "i", sizeof(float), H5T_NATIVE_FLOAT);
    const hdf5::Handle mesh(H5Dcreate2(file.iteration, "m/laserEnvelope", type,
                                       hdf5::make_space({3, 2, 4}), hdf5::with_parents(),
                                       H5P_DEFAULT, H5P_DEFAULT));
    std::vector<std::complex<float>> values;
    for (int n = 0; n < 24; ++n)
      values.emplace_back(n, -2 * n);
    H5Dwrite(mesh, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
    const std::complex<float> circular[] = {{M_SQRT1_2, 0}, {0, M_SQRT1_2}};
    H5Awrite(hdf5::Handle(H5Acreate2(mesh, "polarization", type, hdf5::make_space({2}), H5P_DEFAULT,
                                     H5P_DEFAULT)),
             type, circular);
    std::vector<double> spacing{1e-15, 2e-6, 3e-6};
    spacing.resize(labels.size());
    set_attribute(mesh, "axisLabels", labels);
    set_attribute(mesh, "gridSpacing", spacing);
    set_attribute(mesh, "gridGlobalOffset", spacing);
    set_attribute(mesh, "angularFrequency", 2 * constants::pi * constants::speed_of_light / 1e-6);
    set_attribute(mesh, "envelopeField", field);
  }
  return read_lasy_laser(folder / "laser_%05T.h5");
}

} // namespace

TEST_CASE("LASY's pulse has the peak, waist and duration that openPMD-viewer finds") {
  const auto laser = read_lasy_laser(data_file("laser_lasy.h5"));
  const auto near = [](double value) { return Approx(value).epsilon(1e-3); };
  REQUIRE(laser.in_modes);
  REQUIRE((laser.t.size == 121 && laser.x.size == 121 && laser.modes == 1));
  CHECK(laser.wavelength == Approx(800e-9));
  CHECK(laser.polarisation[0] == 1.0);
  CHECK(laser.t.at(0) == Approx(-100e-15));
  CHECK(laser.warnings.empty());
  CHECK(std::abs(laser.at(60, 0) * laser.to_electric_field()) == near(8028.2e9));
  CHECK(std::abs(laser.at(60, 0) * laser.to_vector_potential()) == near(2.0004));

  double across = 0, r2 = 0, along = 0, t2 = 0;
  for (std::size_t i = 0; i < 121; ++i) {
    const double r = laser.x.at(i), t = laser.t.at(i);
    across += r * std::norm(laser.at(60, i));
    r2 += r * r * r * std::norm(laser.at(60, i));
    along += std::norm(laser.at(i, 0));
    t2 += t * t * std::norm(laser.at(i, 0));
  }
  CHECK(std::sqrt(2 * r2 / across) == near(30.01e-6));
  CHECK(std::sqrt(8 * std::log(2) * t2 / along) == near(30e-15));
}

TEST_CASE("a Cartesian envelope keeps its axes, phase and polarisation") {
  const auto laser = read_mesh({"t", "y", "x"}, "normalized_vector_potential");
  REQUIRE(!laser.in_modes);
  CHECK((laser.t.size == 3 && laser.y.size == 2 && laser.x.size == 4));
  CHECK(laser.x.at(1) == Approx(6e-6));
  CHECK(laser.y.at(0) == Approx(2e-6));
  CHECK(std::abs(laser.at(2, 3, 1) * laser.to_vector_potential() - Complex(23, -46)) < 1e-5);
  CHECK(laser.to_electric_field().imag() == Approx(3.2107e12).epsilon(1e-4));
  CHECK(laser.polarisation[1].imag() == Approx(M_SQRT1_2));
}

TEST_CASE("azimuthal modes come first") {
  const auto laser = read_mesh({"t", "r"}, "electric_field");
  CHECK((laser.modes == 3 && laser.t.size == 2 && laser.x.size == 4));
  CHECK(laser.at(1, 2, 0, 1).real() == Approx(14));
}

TEST_CASE("what is not a LASY pulse is refused") {
  CHECK_THAT(refusal([] { read_mesh({"x", "r"}, "electric_field"); }), ContainsSubstring("(x, r)"));
  CHECK_THAT(refusal([] { read_mesh({"t", "r"}, "intensity"); }), ContainsSubstring("intensity"));
  CHECK_THAT(refusal([] { read_lasy_laser(data_file("beam_waket.h5")); }),
             ContainsSubstring("no mesh laserEnvelope"));
  CHECK_THAT(refusal([] {
               read_lasy_laser(data_file("laser_lasy.h5"), {{}, 1000});
             }),
             ContainsSubstring("limit"));
}

TEST_CASE("a mutated LASY file is refused or consistent") {
  const Folder folder;
  const std::string whole = contents(data_file("laser_lasy.h5"));
  std::mt19937 random(6);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    write_file(folder / "laser.h5", mutated(whole, 6000, random));
    refused += "accepted" != refusal([&] {
                 const auto l = read_lasy_laser(folder / "laser.h5");
                 REQUIRE(l.envelope.size() == l.modes * l.t.size * l.y.size * l.x.size);
                 REQUIRE((l.wavelength > 0 && l.t.step > 0 && l.x.step > 0));
               });
  }
  CHECK(refused > 25);
}
