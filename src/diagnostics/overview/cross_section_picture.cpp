#include "cross_section_picture.hpp"

#include "diagnostics/common/output_units.hpp"
#include "diagnostics/snapshots/mesh_sampler.hpp"

namespace aqwake::diagnostics {

io::ImagePanel cross_section_panel(const state::Problem& problem,
                                   const std::vector<float>& on_nodes, double half_width,
                                   double scale) {
  constexpr double aspect = 1.6; // about that of a panel, so that a round wake looks round
  const auto& [x, y] = problem.grid.axes();
  const double centre_x = x.x()[x.centre()], centre_y = y.x()[y.centre()],
               metres = problem.units.length;
  // The plasma ends a cell short of the walls.
  const double reach_x = std::min(aspect * half_width, 0.8 * (x.wall() - std::abs(centre_x)));
  const double reach_y = std::min(reach_x / aspect, 0.8 * (y.wall() - std::abs(centre_y)));
  io::MeshGrid mesh;
  mesh.nx = 401;
  mesh.ny = 251;
  mesh.x_first = (centre_x - reach_x) * metres;
  mesh.y_first = (centre_y - reach_y) * metres;
  mesh.dx = 2 * reach_x * metres / static_cast<double>(mesh.nx - 1);
  mesh.dy = 2 * reach_y * metres / static_cast<double>(mesh.ny - 1);
  const std::vector<double> values(on_nodes.begin(), on_nodes.end());
  std::vector<double> sampled(mesh.rows());
  MeshCut(problem, mesh, "").sample(values.data(), sampled.data());

  const OutputUnits units(problem);
  io::ImagePanel image;
  image.x.label = "x (µm)";
  image.y.label = "y (µm)";
  image.columns = mesh.nx;
  image.rows = mesh.ny;
  image.x_first = units.um(centre_x - reach_x);
  image.x_last = units.um(centre_x + reach_x);
  image.y_first = units.um(centre_y - reach_y);
  image.y_last = units.um(centre_y + reach_y);
  for (std::size_t row = 0; row < mesh.ny; ++row)
    for (std::size_t column = 0; column < mesh.nx; ++column)
      image.values.push_back(static_cast<float>(scale * sampled[column * mesh.ny + row]));
  return image;
}

} // namespace aqwake::diagnostics
