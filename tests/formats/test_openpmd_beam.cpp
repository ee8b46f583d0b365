#include "common/constants.hpp"
#include "exchange/import/beam_file.hpp"
#include "fixtures.hpp"
#include "io/files/atomic_file.hpp"
#include "io/files/isolated_read.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <cstdlib>
#include <numeric>

using namespace aqwake;
using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;
using hdf5::set_attribute;
using Values = std::vector<double>;

namespace {

constexpr double mc = constants::electron_mass * constants::speed_of_light;

double total(const Values& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double mean(const BeamData& beam, const Values& a) {
  return std::inner_product(a.begin(), a.end(), beam.weighting.begin(), 0.0) /
         total(beam.weighting);
}

double covariance(const BeamData& beam, Values a, const Values& b) {
  const double mean_a = mean(beam, a), mean_b = mean(beam, b);
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] = (a[i] - mean_a) * (b[i] - mean_b);
  return mean(beam, a);
}

/// Gives species `name` two electrons, with every record that it does not have yet.
void complete(const ForeignFile& file, const std::string& name = "beam") {
  const auto missing = [&](const std::string& record) {
    return !hdf5::exists(file.iteration, "p/" + name + "/" + record);
  };
  for (const std::string axis : {"x", "y", "z"}) {
    if (missing("position/" + axis))
      file.array("p/" + name + "/position/" + axis, {1e-6, 2e-6});
    if (missing("momentum/" + axis))
      file.array("p/" + name + "/momentum/" + axis, {mc, 2 * mc});
  }
  if (missing("weighting"))
    file.array("p/" + name + "/weighting", {10, 20});
  if (missing("charge"))
    file.constant("p/" + name + "/charge", -constants::elementary_charge);
  if (missing("mass"))
    file.constant("p/" + name + "/mass", constants::electron_mass);
}

BeamData read_with(const std::function<void(const ForeignFile&)>& records,
                   const BeamFileOptions& options = {}) {
  const Folder folder;
  {
    const ForeignFile file(folder / "beam.h5");
    records(file);
    complete(file);
  }
  return read_openpmd_beam(folder / "beam.h5", options);
}

std::string refusal_with(const std::function<void(const ForeignFile&)>& records) {
  return refusal([&] { read_with(records); });
}

} // namespace

TEST_CASE("Wake-T's witness has the moments that openPMD-viewer finds") {
  const auto beam = read_openpmd_beam(data_file("beam_waket.h5"));
  const auto near = [](double value) { return Approx(value).epsilon(1e-3); };
  REQUIRE(beam.size() == 2048);
  CHECK(beam.species == "witness");
  CHECK(beam.warnings.empty());
  CHECK(mean(beam, beam.charge) * total(beam.weighting) == near(-100e-12));
  Values energy, xi;
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const double p = std::hypot(beam.px[i], beam.py[i], beam.pz[i]);
    energy.push_back(std::hypot(p, beam.mass[i] * constants::speed_of_light) *
                     constants::speed_of_light / constants::elementary_charge);
    xi.push_back(beam.xi(i));
  }
  CHECK(mean(beam, energy) == near(1e9));
  CHECK(mean(beam, xi) == near(-135e-6));
  CHECK(std::sqrt(covariance(beam, xi, xi)) == near(2.9984e-6));
  for (const auto& [x, p] : {std::pair{beam.x, beam.px}, {beam.y, beam.py}}) {
    const double xx = covariance(beam, x, x), xp = covariance(beam, x, p);
    CHECK(std::sqrt(xx) == near(1e-6));
    CHECK(std::sqrt(xx * covariance(beam, p, p) - xp * xp) / mc == near(2e-6));
  }
}

TEST_CASE("units, offsets and lab-frame z are honoured per component") {
  const auto beam = read_with([](const ForeignFile& file) {
    set_attribute(file.iteration, "time", 2 / constants::speed_of_light * 1e15);
    set_attribute(file.iteration, "timeUnitSI", 1e-15);
    file.array("p/beam/position/x", {1, 2}, 1e-3);
    file.constant("p/beam/positionOffset/x", 5, 1e-2);
    file.array("p/beam/position/z", {-30, -40}, 1e-6);
    file.array("p/beam/positionOffset/z", {2e6, 2e6 + 1}, 1e-6);
    file.constant("p/beam/momentum/y", 0);
    file.array("p/beam/momentum/z", {100, 200},
               1e6 * constants::elementary_charge / constants::speed_of_light);
    file.array("p/beam/charge", {-1, 2}, constants::elementary_charge);
    file.array("p/beam/mass", {1, 7294}, constants::electron_mass);
  });
  CHECK(beam.x[1] == Approx(0.052));
  CHECK(beam.xi(0) == Approx(-30e-6));
  CHECK(beam.xi(1) == Approx(-39e-6));
  CHECK(beam.py == Values{0, 0});
  CHECK(beam.pz[1] / mc == Approx(200 / 0.51099895));
  CHECK(beam.charge == Values{-constants::elementary_charge, 2 * constants::elementary_charge});
  CHECK(beam.mass[1] == Approx(7294 * constants::electron_mass));
}

TEST_CASE("macro-weighted records are given per real particle") {
  const double second_weight = GENERATE(20.0, 0.0);
  const auto beam = read_with([&](const ForeignFile& file) {
    file.array("p/beam/weighting", {10, second_weight});
    file.array("p/beam/charge", {10, second_weight}, -constants::elementary_charge);
    complete(file);
    for (const std::string record : {"momentum", "charge", "weighting", "position"}) {
      set_attribute(file["p/beam/" + record], "macroWeighted", std::uint32_t{1});
      set_attribute(file["p/beam/" + record], "weightingPower", record == "position" ? 0.0 : 1.0);
    }
  });
  CHECK(beam.size() == (second_weight > 0 ? 2 : 1));
  CHECK(beam.warnings.size() == 2 - beam.size());
  CHECK(beam.weighting[0] == 10);
  CHECK(beam.x[0] == 1e-6);
  CHECK(beam.pz.back() == Approx(mc / 10));
  CHECK(beam.charge.back() == Approx(-constants::elementary_charge));
}

TEST_CASE("momenta stored as p/mc or as proper velocity are converted") {
  const bool velocity = GENERATE(true, false);
  const auto beam = read_with([&](const ForeignFile& file) {
    file.array("p/beam/momentum/z", {2000, 2000}, velocity ? constants::speed_of_light : 1);
    set_attribute(file["p/beam/momentum"], "unitDimension",
                  velocity ? Values{1, 0, -1, 0, 0, 0, 0} : Values(7, 0.0));
  });
  CHECK(beam.pz[0] == Approx(2000 * mc));
}

TEST_CASE("HiPACE++ output in SI has a co-moving z and the mass in the momentum's unit") {
  const auto beam = read_with([](const ForeignFile& file) {
    set_attribute(file.iteration, "time", 1e-9);
    set_attribute(file.array("p/beam/momentum/z", {2000 * constants::speed_of_light, 0},
                             constants::electron_mass),
                  "HiPACE++_reference_unitSI", constants::electron_mass);
    set_attribute(file["p/beam"], "HiPACE++_use_reference_unitSI", std::uint32_t{1});
  });
  CHECK(beam.xi(0) == 1e-6);
  CHECK(beam.pz[0] == Approx(2000 * mc));
}

TEST_CASE("normalised HiPACE++ output scales with the density") {
  const std::string prefix = GENERATE("HiPACE++_", "Hipace++_");
  const auto records = [&](const ForeignFile& file) {
    const double skin_depth = 5.314093e6, cell = 0.001; // at 1 m⁻³; in 1/k_p³
    const auto unit = [&](hid_t component, double value) {
      set_attribute(component, (prefix + "reference_unitSI").c_str(), value);
    };
    unit(file.array("p/beam/position/z", {-3, 1}), skin_depth);
    unit(file.array("p/beam/momentum/z", {2000, 2000}, constants::speed_of_light), mc);
    unit(file.array("p/beam/weighting", {1, 1}), cell * std::pow(skin_depth, 3));
    unit(file.constant("p/beam/charge", -1), constants::elementary_charge);
    unit(file.constant("p/beam/mass", 1), constants::electron_mass);
    set_attribute(file["p/beam"], (prefix + "use_reference_unitSI").c_str(), std::uint32_t{1});
    set_attribute(file["p/beam"], (prefix + "Plasma_Density").c_str(), 1.0);
  };
  CHECK_THAT(refusal_with(records), ContainsSubstring("plasma density"));
  const auto beam = read_with(records, {"", {}, 1e23});
  CHECK(beam.xi(0) == Approx(-3 * 16.8046e-6).epsilon(1e-5));
  CHECK(beam.weighting[0] == Approx(0.001 * 1e23 * std::pow(16.8046e-6, 3)).epsilon(1e-4));
  CHECK(beam.pz[0] == Approx(2000 * mc));
  CHECK(beam.charge[0] == -constants::elementary_charge);
}

TEST_CASE("a series is named by pattern, folder or file, and lists what it has") {
  const Folder folder;
  for (const int index : {9, 100}) {
    const ForeignFile file(folder / ("run2_" + std::to_string(index) + ".h5"), index);
    complete(file, "driver");
    complete(file, "witness");
  }
  const auto iteration = [](const fs::path& path, std::optional<std::int64_t> wanted = {}) {
    return read_openpmd_beam(path, {"driver", wanted}).iteration;
  };
  CHECK(iteration(folder / "run2_%T.h5") == 100);
  CHECK(iteration(folder / "run2_%06T.h5", 9) == 9);
  CHECK(iteration(folder / "run2_9.h5") == 9);
  CHECK(iteration(folder.path()) == 100);
  CHECK_THAT(refusal([&] { iteration(folder.path(), 5); }), ContainsSubstring("9, 100"));
  CHECK_THAT(refusal([&] { iteration(folder / "x%T.h5"); }), ContainsSubstring("no file matches"));
  CHECK_THAT(refusal([&] { iteration(folder / "x.h5"); }), ContainsSubstring("No such file"));
  CHECK_THAT(refusal([&] { read_openpmd_beam(folder.path()); }),
             ContainsSubstring("driver, witness"));

  {
    ForeignFile group_based(folder / "all%T.h5", 20);
    complete(group_based, "driver");
    group_based.iteration = hdf5::create_group(group_based.file, "data/3");
    complete(group_based, "driver");
  }
  CHECK(iteration(folder / "all%T.h5") == 20);
  CHECK(iteration(folder / "all%T.h5", 3) == 3);
  CHECK_THAT(refusal([&] { iteration(folder.path()); }), ContainsSubstring("several series"));
}

TEST_CASE("absurd beams are refused with the cause") {
  const auto with_array = [](const std::string& name, const Values& values) {
    return refusal_with([&](const ForeignFile& file) { file.array("p/beam/" + name, values); });
  };
  CHECK_THAT(with_array("position/y", {0, NAN}), ContainsSubstring("particle 1 has y = nan"));
  CHECK_THAT(with_array("weighting", {1, -1}), ContainsSubstring("weighting = -1"));
  CHECK_THAT(with_array("mass", {1, 1}), ContainsSubstring("units"));
  CHECK_THAT(with_array("momentum/z", {1e9, 1e9}), ContainsSubstring("units"));
  CHECK_THAT(with_array("momentum/z", {0, 0, 0}), ContainsSubstring("momentum/z"));
  CHECK_THAT(refusal_with([](const ForeignFile& file) {
               hdf5::Handle(H5Dcreate2(file.iteration, "p/beam/position/x", H5T_NATIVE_DOUBLE,
                                       hdf5::make_space({hsize_t{1} << 40}), hdf5::with_parents(),
                                       H5P_DEFAULT, H5P_DEFAULT));
             }),
             ContainsSubstring("limit"));
  CHECK_THAT(refusal([] { read_openpmd_beam(data_file("laser_lasy.h5")); }),
             ContainsSubstring("no particles"));
  CHECK_THAT(refusal([] { read_openpmd_beam(data_file("README.md")); }),
             ContainsSubstring("not an HDF5 file"));
}

TEST_CASE("a crash while reading is a refusal") {
  const auto crash = [] { std::abort(); };
  CHECK_THAT(refusal([&] { read_isolated(data_file("beam_waket.h5"), crash, [](Transfer&) {}); }),
             ContainsSubstring("beam_waket.h5 is damaged"));
}

TEST_CASE("a mutated openPMD beam is refused or finite") {
  const Folder folder;
  complete(ForeignFile(folder / "beam.h5"));
  const std::string whole =
      contents(GENERATE(true, false) ? folder / "beam.h5" : data_file("beam_waket.h5"));
  std::mt19937 random(4);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    write_file(folder / "beam.h5", mutated(whole, 12'000, random));
    const std::string outcome = refusal([&] {
      const auto beam = read_openpmd_beam(folder / "beam.h5");
      for (const auto* values : {&beam.x, &beam.y, &beam.z, &beam.px, &beam.py, &beam.pz,
                                 &beam.weighting, &beam.charge, &beam.mass})
        REQUIRE((values->size() == beam.size() && std::isfinite(total(*values))));
    });
    if (outcome == "accepted")
      continue;
    ++refused;
    REQUIRE_THAT(outcome, ContainsSubstring("beam.h5"));
  }
  CHECK(refused > 25);
}
