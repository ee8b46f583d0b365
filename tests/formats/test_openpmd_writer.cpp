#include "common/constants.hpp"
#include "exchange/import/beam_file.hpp"
#include "fixtures.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "support/catch.hpp"

#include <algorithm>

using namespace aqwake;
using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;

namespace {

ParticleBlock particles(std::size_t first, std::size_t count) {
  ParticleBlock block;
  for (std::size_t i = first; i < first + count; ++i) {
    const auto n = static_cast<double>(i);
    block.x.push_back(1e-9 * n);
    block.y.push_back(-2e-9 * n);
    block.xi.push_back(-1e-12 * n);
    block.px.push_back(1e-26 * n);
    block.py.push_back(2e-26 * n);
    block.pz.push_back(1e-18 + 1e-25 * n);
    block.weighting.push_back(n);
    block.id.push_back(~std::uint64_t{0} - i);
  }
  return block;
}

} // namespace

TEST_CASE("layers land at rising z whatever the blocks, strides and precision") {
  const Folder folder;
  const auto size = GENERATE(std::pair<std::size_t, std::size_t>{1, 1},
                             std::pair<std::size_t, std::size_t>{5, 21},
                             std::pair<std::size_t, std::size_t>{2100, 61});
  const std::size_t nx = size.first, layers = size.second, stride = 2 * nx + 3;
  const std::size_t block = GENERATE(1, 8, 13, 100);
  std::vector<double> strided(layers * stride), expected(nx * layers);
  std::vector<float> packed(layers * nx);
  for (std::size_t n = 0; n < layers; ++n)
    for (std::size_t l = 0; l < nx; ++l) {
      strided[n * stride + 2 * l] = packed[n * nx + l] = static_cast<float>(100 * l + n);
      expected[l * layers + layers - 1 - n] = 2 * packed[n * nx + l];
    }

  OpenPmdWriter writer(folder.path(), {3});
  const MeshGrid grid{Geometry::cylindrical, nx, layers, 0, 1, 0, 1};
  const auto narrow = writer.add_mesh(grid, {"E", "z", dimension::electric_field, 2});
  const auto wide = writer.add_mesh(grid, {"rho", "", dimension::charge_density, 2, true});
  for (std::size_t n = 0; n < layers; n += block) {
    writer.append_layers(narrow, &strided[n * stride], std::min(block, layers - n), stride, 2);
    writer.append_layers(wide, &packed[n * nx], std::min(block, layers - n));
  }
  CHECK_THROWS_AS(writer.append_layers(wide, packed.data(), 1), aqwake::RunError);
  writer.finish();

  const auto file = hdf5::open_file(folder / "data_000003.h5");
  for (const char* name : {"data/3/meshes/E/z", "data/3/meshes/rho"}) {
    const auto dataset = hdf5::open(file, name);
    REQUIRE(hdf5::shape_of(dataset) == hdf5::Shape{1, nx, layers});
    std::vector<double> stored(expected.size());
    H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored.data());
    CHECK((stored == expected));
  }
}

TEST_CASE("our own particles read back bit for bit, 10 m down the line") {
  const Folder folder;
  OpenPmdWriter writer(folder.path(), {12, 10.0, 1e-3});
  const auto species =
      writer.add_species({"witness", -constants::elementary_charge, constants::electron_mass});
  writer.add_species({"trapped", -constants::elementary_charge, constants::electron_mass});
  for (std::size_t first = 0; first < 9000; first += 1500)
    writer.append_particles(species, particles(first, 1500));
  writer.append_particles(species, {});
  writer.finish();

  const auto beam = read_openpmd_beam(folder.path(), {"witness", {}});
  const auto sent = particles(0, 9000);
  CHECK((beam.x == sent.x && beam.y == sent.y && beam.z == sent.xi));
  CHECK((beam.px == sent.px && beam.py == sent.py && beam.pz == sent.pz));
  CHECK((beam.weighting == sent.weighting && beam.id == sent.id));
  CHECK(beam.xi(5000) == Approx(-5e-9).margin(4e-15));
  CHECK(beam.charge.back() == -constants::elementary_charge);
  CHECK(beam.mass.back() == constants::electron_mass);
  CHECK(beam.iteration == 12);
  CHECK_THAT(refusal([&] {
               read_openpmd_beam(folder.path(), {"trapped", {}});
             }),
             ContainsSubstring("has no particles"));
}

TEST_CASE("an incomplete iteration leaves no file") {
  const Folder folder;
  {
    OpenPmdWriter writer(folder.path(), {});
    writer.add_mesh({Geometry::planar, 4, 4, 0, 1, 0, 1}, {"rho", ""});
    CHECK_THROWS_WITH(writer.finish(), ContainsSubstring("lacks 4 layers"));
  }
  CHECK(folder.names().empty());
}

TEST_CASE("a resumed run removes its later iterations and nothing else") {
  const Folder folder;
  for (const char* name :
       {"data_000004.h5", "data_000005.h5", "data_1234567.h5", "data_9.h5", "data_mine.h5"})
    write_file(folder / name, "");
  CHECK(remove_iterations_from(folder.path(), 5) == 2);
  CHECK(folder.names() == std::vector<std::string>{"data_000004.h5", "data_9.h5", "data_mine.h5"});
}
