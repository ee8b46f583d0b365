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

std::vector<state::Weights<2>> linear_weights(const std::vector<double>& x, double first,
                                              double spacing, std::size_t count) {
  std::vector<state::Weights<2>> weights;
  for (std::size_t row = 0; row < count; ++row) {
    const double position = first + static_cast<double>(row) * spacing;
    const auto above = std::upper_bound(x.begin() + 1, x.end() - 1, position);
    const double fraction = (position - above[-1]) / (above[0] - above[-1]);
    weights.push_back({static_cast<int>(above - x.begin()) - 1, {1 - fraction, fraction}});
  }
  return weights;
}

/// Evenly spaced positions about the centre of a volume's axis, in metres.
struct Span {
  double first, spacing;
  std::size_t count;
};

/// They lie as far apart as the finest cells, but are no more than `most` before they are thinned.
Span span_of(const state::Axis& axis, double metres, std::optional<double> reach, double stride,
             double most) {
  const double centre = axis.x()[axis.centre()] * metres, wall = axis.wall() * metres;
  const double below = std::min(wall + centre, reach.value_or(2 * wall)),
               above = std::min(wall - centre, reach.value_or(2 * wall));
  const double cell = axis.finest() * metres;
  const double spacing = stride * cell * std::ceil((below + above) / (cell * most) - slack);
  const double before = std::floor(below / spacing + slack);
  return {centre - before * spacing, spacing,
          static_cast<std::size_t>(before + std::floor(above / spacing + slack)) + 1};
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

MeshCut::MeshCut(const state::Problem& problem, const io::MeshGrid& mesh, std::string suffix)
    : mesh_(mesh), suffix_(std::move(suffix)), in_y_{{0, {1, 0}}} {
  const state::Grid& grid = problem.grid;
  const double metres = problem.units.length;
  const bool along_y = mesh.x_name == std::string("y");
  in_x_ = linear_weights(along_y ? grid.axes()[1].x() : grid.x(), mesh.x_first / metres,
                         mesh.dx / metres, mesh.nx);
  if (!is_volume(grid.geometry()))
    return;
  nodes_y_ = grid.axes()[1].x().size();
  in_y_[0].first = grid.axes()[along_y ? 0 : 1].centre();
  if (mesh.ny > 0)
    in_y_ = linear_weights(grid.axes()[1].x(), mesh.y_first / metres, mesh.dy / metres, mesh.ny);
  if (along_y)
    std::swap(in_x_, in_y_);
}

void MeshCut::sample(const double* on_nodes, double* rows) const {
  for (const state::Weights<2>& x : in_x_) {
    for (const state::Weights<2>& y : in_y_) {
      const auto along_x = [&](std::size_t j) {
        const double* pair = on_nodes + x.first * nodes_y_ + j;
        return pair[0] + x.of[1] * (pair[nodes_y_] - pair[0]);
      };
      *rows++ = y.of[1] == 0 ? along_x(y.first)
                             : y.of[0] * along_x(y.first) + y.of[1] * along_x(y.first + 1);
    }
  }
}

MeshSampler::MeshSampler(const state::Problem& problem, const input::Config& config)
    : first_layer_(front_layer(problem, config.output)),
      last_layer_(back_layer(problem, config.output)), stride_(config.output.stride_xi) {
  io::MeshGrid mesh = cropped_mesh(problem, config);
  if (!is_volume(mesh.geometry)) {
    cuts_.emplace_back(problem, mesh, "");
    return;
  }
  const input::OutputConfig& output = config.output;
  const double metres = problem.units.length, most = output.volume ? 256 : 4096;
  const Span x = span_of(problem.grid.axes()[0], metres, output.x_max, output.stride_x, most);
  const Span y = span_of(problem.grid.axes()[1], metres, output.y_max ? output.y_max : output.x_max,
                         static_cast<double>(output.stride_y.value_or(output.stride_x)), most);
  const auto lay_along = [&mesh](const Span& span) {
    mesh.x_first = span.first;
    mesh.dx = span.spacing;
    mesh.nx = span.count;
  };
  lay_along(x);
  if (output.volume) {
    mesh.y_first = y.first;
    mesh.dy = y.spacing;
    mesh.ny = y.count;
  }
  cuts_.emplace_back(problem, mesh, "");
  if (!output.volume) {
    lay_along(y);
    mesh.x_name = "y";
    cuts_.emplace_back(problem, mesh, "_yz");
  }
}

void wake_potential(const state::Grid& grid, const double* focusing, double* psi) {
  const auto& x = grid.x();
  const std::size_t wall = x.size() - 1, stride = grid.nodes() / x.size();
  for (std::size_t j = 0; j < stride; ++j) {
    const auto at = [&](std::size_t node) { return node * stride + j; };
    psi[at(wall)] = 0;
    for (std::size_t node = wall; node > 0; --node)
      psi[at(node - 1)] = psi[at(node)] + (x[node] - x[node - 1]) *
                                              (focusing[at(node - 1)] + focusing[at(node)]) / 2;
    const double offset = has_axis(grid.geometry()) ? 0 : psi[at(0)] / 2;
    for (std::size_t node = 0; node <= wall; ++node)
      psi[at(node)] -= offset;
  }
}

} // namespace aqwake::diagnostics
