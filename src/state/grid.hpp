#pragma once

#include "axis.hpp"
#include "kernels/geometry/mesh.hpp"

#include <optional>
#include <vector>

namespace aqwake::state {

/// Cells that widen far from the axis, where the plasma barely moves.
struct Stretch {
  double fine_width = 0;  ///< cells are dx wide up to here
  double growth = 1;      ///< they have doubled about 0.4 of this further out
  double widest_cell = 0; ///< and never pass this
};

/// Nodes in x (or r) and layers in ζ = −ξ, in plasma units. Layer n lies at ζ = n·dzeta.
class Grid {
public:
  Grid() = default;
  /// The wall lies at `cells`·dx, with or without a stretch; `cells` is at least `min_cells`.
  /// A stretch that would save nothing is ignored. A planar grid spans both sides of the axis.
  Grid(Geometry geometry, double dx, int cells, double dzeta, int layers,
       const std::optional<Stretch>& stretch = {});

  /// A volume. Its node (i, j) has the number i·(nodes in y) + j. What speaks of x alone is then of
  /// the first axis, and what speaks of fractional nodes does not apply.
  Grid(std::array<Axis, 2> axes, double dzeta, int layers);

  static constexpr int min_cells = 8;

  Geometry geometry() const { return geometry_; }
  const kernels::Mesh& mesh() const { return mesh_; }
  /// Of a volume.
  const std::array<Axis, 2>& axes() const { return axes_; }
  int nodes() const { return static_cast<int>(volume_.size()); } ///< in a layer
  /// How many copies of the part that is solved make up a layer.
  int images() const { return (axes_[0].mirrored() ? 2 : 1) * (axes_[1].mirrored() ? 2 : 1); }
  int axis_node() const { return mesh_.axis_node; }
  /// The number of the last layer; there is one more, counting layer 0.
  int layers() const { return mesh_.layers; }
  int blocks() const { return (layers() + kernels::block_layers - 1) / kernels::block_layers; }
  double dx() const { return dx_; }
  double dzeta() const { return mesh_.dzeta; }
  double half_width() const { return mesh_.wall; }
  double length() const { return mesh_.layers * mesh_.dzeta; }
  bool stretched() const { return mesh_.squeeze > 0; }

  /// The nodes' positions, rising.
  const std::vector<double>& x() const { return x_; }
  /// The position of a fractional node number, and its inverse.
  double position(double node) const;
  double node_at(double x) const;

  /// Where a point lies on the grid: at its radius, or at its x.
  double coordinate(double x, double y) const;

  /// Whether it lies between the walls.
  bool holds(double x, double y) const;
  /// The area (cylindrical) or width (planar) between two positions.
  double volume_between(double inner, double outer) const;
  /// Each node's share of it under the deposit's shape: Σ volume·f integrates f.
  const std::vector<double>& volume() const { return volume_; }
  /// Adds `amount` at position `x` to `on_nodes` with the shape that the kernels use.
  /// What falls across a cylinder's axis comes back times `parity`.
  void deposit(double x, double amount, std::vector<double>& on_nodes, double parity = 1) const;
  /// The same in a volume.
  void deposit(double x, double y, double amount, std::vector<double>& on_nodes) const;

private:
  Geometry geometry_ = Geometry::cylindrical;
  kernels::Mesh mesh_;
  double dx_ = 1;
  std::array<Axis, 2> axes_;
  std::vector<double> x_;
  std::vector<double> volume_;
};

} // namespace aqwake::state
