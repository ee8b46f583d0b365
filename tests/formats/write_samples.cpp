// Writes files of known content for test_readers.py, which opens them with other people's tools.
#include "common/constants.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "io/plot/figure.hpp"

#include <aqwake/error.hpp>

#include <cmath>
#include <iostream>

using namespace aqwake;
using namespace aqwake::io;

namespace {

/// Two iterations, open at once. Every field is 1e9 + (x + 1000 ξ)/pm, for ξ from 0 to −3.9 µm.
void write_series(const std::filesystem::path& folder, Geometry geometry) {
  const bool round = geometry == Geometry::cylindrical;
  const MeshGrid grid{geometry, 30, 40, round ? 0 : -3e-6, 2e-7, 0, 1e-7};
  std::vector<double> field;
  for (int n = 0; n < 40; ++n)
    for (int l = 0; l < 30; ++l)
      field.push_back(1e9 + (grid.x_first + l * grid.dx - 1000 * n * grid.dxi) * 1e12);

  std::vector<OpenPmdWriter> writers;
  for (const int index : {0, 5}) {
    auto& writer = writers.emplace_back(folder, IterationInfo{index, index * 1e-5, 1e-5, "0.0"});
    writer.add_constant_mesh(grid, {"E", round ? "t" : "y", dimension::electric_field});
    for (const MeshComponent& component :
         {MeshComponent{"E", round ? "r" : "x", dimension::electric_field},
          {"E", "z", dimension::electric_field},
          {"rho", "", dimension::charge_density}})
      writer.append_layers(writer.add_mesh(grid, component), field.data(), grid.layers);
    writer.add_species({"trapped",
                        -constants::elementary_charge,
                        constants::electron_mass,
                        {{"birth_s", dimension::length}}});
    const std::vector<double> x{1e-6, 2e-6},
        p{100 * constants::electron_mass * constants::speed_of_light,
          200 * constants::electron_mass * constants::speed_of_light};
    writer.append_particles(
        writer.add_species({"driver", -constants::elementary_charge, constants::electron_mass}),
        {x, x, {-1e-6, -2e-6}, p, p, p, {10, 20}, {7, 8}, {}});
  }
  for (auto& writer : writers)
    writer.finish();
}

/// The first panel is positive where ξ and x are both in their upper halves, and else negative.
void write_figure(const std::filesystem::path& path) {
  ImagePanel corner;
  corner.title = "Longitudinal field";
  corner.x.label = "ξ (µm)";
  corner.y.label = "x (µm)";
  corner.colour.label = "E_z (GV/m)";
  corner.map = ColourMap::diverging;
  corner.columns = corner.rows = 2;
  corner.values = {-30, -30, 30, -30};
  corner.x_first = 0;
  corner.x_last = -170;

  ImagePanel density = corner;
  density.title = "Plasma electrons";
  density.colour.label = "n_e (cm^{-3})";
  density.map = ColourMap::sequential;
  density.columns = density.rows = 600;
  density.y_first = -60;
  density.y_last = 60;
  density.values.clear();
  for (int row = -300; row < 300; ++row)
    for (int column = 0; column < 600; ++column)
      density.values.push_back(
          static_cast<float>(2e17 * (1 + std::sin(column / 35.0) * std::exp(-row * row / 2e4))));

  LinePanel beam{"Beam evolution", {"s (mm)"}, {"energy (MeV)"}, {"ε_x (µm)"}, {}};
  beam.lines = {{plain_text("drive_beam"), {}, {}}, {"ε_x", {}, {}, true, true}};
  for (int i = 0; i <= 500; ++i) {
    for (auto& line : beam.lines)
      line.x.push_back(0.1 * i);
    beam.lines[0].y.push_back(1000 + 3 * i);
    beam.lines[1].y.push_back(2 + 2e-6 * std::sin(i / 20.0) * std::exp(-i / 200.0));
  }
  write_png(path, {"A sample figure", 2, 720, 420, {corner, density, beam}});
}

} // namespace

int main(int argc, char** argv) try {
  if (argc != 3)
    throw aqwake::InputError("usage: write_samples cylindrical|planar|figure PATH");
  const std::string kind = argv[1];
  if (kind == "figure")
    write_figure(argv[2]);
  else
    write_series(argv[2], kind == "planar" ? Geometry::planar : Geometry::cylindrical);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return dynamic_cast<const aqwake::RunError*>(&error) != nullptr ? 3 : 2;
}
