#include "grid.hpp"

#include "common/constants.hpp"
#include "kernels/geometry/shape.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::state {
namespace {

/// Sets the map of `mesh` and returns the cells from axis to wall.
int apply_stretch(kernels::Mesh& mesh, const Stretch& stretch, int uniform_cells) {
  const double beyond = mesh.wall - stretch.fine_width;
  if (beyond <= 0 || stretch.widest_cell * mesh.per_dx <= 1) {
    return uniform_cells;
  }
  const double squeezable = beyond * beyond / (stretch.growth + beyond);
  const double squeeze = 1 - 1 / (stretch.widest_cell * mesh.per_dx);
  const int cells =
      std::max(Grid::min_cells,
               static_cast<int>(std::ceil((mesh.wall - squeeze * squeezable) * mesh.per_dx)));
  if (cells > 0.9 * uniform_cells) {
    return uniform_cells;
  }
  mesh.fine_width = stretch.fine_width;
  mesh.scale = stretch.growth;
  mesh.squeeze = (mesh.wall - cells / mesh.per_dx) / squeezable; // puts a node on the wall
  return cells;
}

} // namespace

Grid::Grid(Geometry geometry, double dx, int cells, double dzeta, int layers,
           const std::optional<Stretch>& stretch)
    : geometry_(geometry), dx_(dx) {
  mesh_.per_dx = 1 / dx;
  mesh_.wall = cells * dx;
  mesh_.layers = layers;
  mesh_.dzeta = dzeta;
  if (stretch) {
    cells = apply_stretch(mesh_, *stretch, cells);
  }
  mesh_.axis_node = has_axis(geometry) ? 0 : cells;
  mesh_.nodes = mesh_.axis_node + cells + 1;
  mesh_.jet_wall = position(mesh_.nodes - 3);

  x_.resize(mesh_.nodes);
  for (int node = 0; node < mesh_.nodes; ++node) {
    x_[node] = position(node);
  }

  // Two Gauss points to each half cell, where the shape is one polynomial.
  volume_.assign(mesh_.nodes, 0);
  const double gauss = 0.25 / std::sqrt(3.0);
  for (int half = 0; half < 2 * (mesh_.nodes - 1); ++half) {
    const double inner = position(0.5 * half + 0.25 - gauss);
    const double outer = position(0.5 * half + 0.25 + gauss);
    const double whole = volume_between(position(0.5 * half), position(0.5 * half + 0.5));
    const double outer_share = has_axis(geometry) ? outer / (inner + outer) : 0.5;
    deposit(inner, whole * (1 - outer_share), volume_);
    deposit(outer, whole * outer_share, volume_);
  }
}

Grid::Grid(std::array<Axis, 2> axes, double dzeta, int layers)
    : geometry_(Geometry::cartesian), dx_(axes[0].finest()), axes_(std::move(axes)),
      x_(axes_[0].x()) {
  mesh_.per_dx = 1 / std::min(dx_, axes_[1].finest());
  mesh_.wall = axes_[0].wall();
  mesh_.axis_node = axes_[0].centre();
  mesh_.layers = layers;
  mesh_.dzeta = dzeta;
  for (int i = 0; i <= axes_[0].cells(); ++i) {
    for (int j = 0; j <= axes_[1].cells(); ++j) {
      volume_.push_back(axes_[0].dual(i) * axes_[1].dual(j));
    }
  }
}

bool Grid::holds(double x, double y) const {
  return std::abs(coordinate(x, y)) < half_width() &&
         (!is_volume(geometry_) || std::abs(y) < axes_[1].wall());
}

void Grid::deposit(double x, double y, double amount, std::vector<double>& on_nodes) const {
  const Weights<3> in_x = axes_[0].spline_at(x), in_y = axes_[1].spline_at(y);
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b < 3; ++b) {
      on_nodes[(in_x.first + a) * axes_[1].x().size() + in_y.first + b] +=
          amount * in_x.of[a] * in_y.of[b];
    }
  }
}

double Grid::position(double node) const {
  const double unstretched = std::abs(node - mesh_.axis_node) * dx_;
  const double excess = unstretched - mesh_.fine_width;
  double distance = unstretched;
  if (stretched() && excess > 0) {
    // The positive root of (1 − squeeze)·y² + (scale − excess)·y − scale·excess.
    const double linear = mesh_.scale - excess;
    const double root = std::sqrt(linear * linear + 4 * (1 - mesh_.squeeze) * mesh_.scale * excess);
    distance = mesh_.fine_width + 2 * mesh_.scale * excess / (linear + root);
  }
  return node < mesh_.axis_node ? -distance : distance;
}

double Grid::node_at(double x) const {
  const double cells = kernels::cells_within(mesh_, std::abs(x));
  return !has_axis(geometry_) ? mesh_.axis_node + std::copysign(cells, x) : cells;
}

double Grid::coordinate(double x, double y) const {
  return has_axis(geometry_) ? std::hypot(x, y) : x;
}

double Grid::volume_between(double inner, double outer) const {
  return (outer - inner) * (has_axis(geometry_) ? constants::pi * (outer + inner) : 1);
}

void Grid::deposit(double x, double amount, std::vector<double>& on_nodes, double parity) const {
  const double distance = kernels::at_most(std::abs(x), mesh_.wall);
  const double sign = std::copysign(1.0, x);
  kernels::Shape<double> shape{};
  with_geometry(geometry_, [&](auto geometry) {
    shape = kernels::shape_at<geometry()>(mesh_, distance, sign);
  });
  const int last = mesh_.nodes - 1;
  on_nodes[std::abs(shape.node - 1)] += amount * shape.below * (shape.node == 0 ? parity : 1);
  on_nodes[shape.node] += amount * shape.at;
  on_nodes[last - std::abs(last - shape.node - 1)] += amount * shape.above;
}

} // namespace aqwake::state
