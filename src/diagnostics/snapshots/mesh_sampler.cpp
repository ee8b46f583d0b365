#include "mesh_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

constexpr double slack = 1e-6; // of a cell: a bound that lies on a node keeps that node

double layer_at(const state::Problem& problem, double xi) {
  const double layer = -xi / problem.units.length / problem.grid.dzeta();
  return std::clamp(layer, -1.0, problem.grid.layers() + 1.0);
}

int front_layer(const state::Problem& problem, const input::OutputConfig& output) {
  const double layer = output.xi_max ? layer_at(problem, *output.xi_max) : 0;
  return std::max(0, static_cast<int>(std::ceil(layer - slack)));
}

int back_layer(const state::Problem& problem, const input::OutputConfig& output) {
  const int last = problem.grid.layers();
  const double layer = output.xi_min ? layer_at(problem, *output.xi_min) : last;
  return std::min(last, static_cast<int>(std::floor(layer + slack)));
}

io::MeshGrid cropped_mesh(const state::Problem& problem, const input::Config& config) {
  const auto& grid = problem.grid;
  const auto& output = config.output;
  const double metres = problem.units.length;
  const int front = front_layer(problem, output), back = back_layer(problem, output);
  if (front > back)
    throw config.error(output.xi_max && back >= 0 ? "output.xi_max" : "output.xi_min",
                       "the crop holds no layer of the window; xi runs from 0 at the front to "
                       "-grid.length at the back");

  io::MeshGrid mesh;
  mesh.dxi = grid.dzeta() * output.stride_xi * metres;
  mesh.xi_front = -front * grid.dzeta() * metres;
  mesh.layers = (back - front) / output.stride_xi + 1;

  const double wall = grid.half_width() * metres;
  mesh.dx = grid.dx() * output.stride_x * metres;
  const double cells = std::floor(std::min(wall, output.x_max.value_or(wall)) / mesh.dx + slack);
  const bool radial = has_axis(grid.geometry());
  mesh.geometry = grid.geometry();
  mesh.x_first = radial ? 0 : -cells * mesh.dx;
  mesh.nx = static_cast<std::size_t>(radial ? cells : 2 * cells) + 1;
  return mesh;
}

} // namespace

UniformRows::UniformRows(const state::Grid& grid, double first, double spacing, int count) {
  const auto& x = grid.x();
  for (int row = 0; row < count; ++row) {
    const double position = first + row * spacing;
    const auto above = std::upper_bound(x.begin() + 1, x.end() - 1, position);
    below_.push_back(static_cast<int>(above - x.begin()) - 1);
    fraction_.push_back((position - above[-1]) / (above[0] - above[-1]));
  }
}

MeshSampler::MeshSampler(const state::Problem& problem, const input::Config& config)
    : first_layer_(front_layer(problem, config.output)),
      last_layer_(back_layer(problem, config.output)), stride_(config.output.stride_xi),
      mesh_(cropped_mesh(problem, config)),
      rows_(problem.grid, mesh_.x_first / problem.units.length, mesh_.dx / problem.units.length,
            static_cast<int>(mesh_.nx)) {}

void wake_potential(const state::Grid& grid, const double* focusing, double* psi) {
  const auto& x = grid.x();
  const int wall = grid.nodes() - 1;
  psi[wall] = 0;
  for (int node = wall - 1; node >= 0; --node)
    psi[node] = psi[node + 1] + (x[node + 1] - x[node]) * (focusing[node] + focusing[node + 1]) / 2;
  if (!has_axis(grid.geometry())) {
    const double offset = psi[0] / 2;
    for (int node = 0; node <= wall; ++node)
      psi[node] -= offset;
  }
}

} // namespace aqwake::diagnostics
