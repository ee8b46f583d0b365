#pragma once

#include "kernels/core/quad.hpp"

#include <cstdint>

namespace aqwake::kernels::volume {

/// The staggered grid of a volume's layer. E_z, j_z and ρ lie on nodes, each component of a
/// transverse vector on the edges that point along it, and B_z in cells. Entry (i, j) is the node
/// (i, j), the edges after it, or the cell after it. The walls conduct.
///
/// An axis may start at a mirror and not at a wall. Values on nodes are even about it and those
/// between nodes odd, which the same differences give once its node has half a width.

/// Constants along one axis, one for each node or for the cell after it.
enum class AxisRow {
  position,
  cell,
  dual,  ///< the width of a node; zero on a wall
  sides, ///< two on a mirror, else one
  per_cell,
  per_dual, ///< likewise
  rim,      ///< one in the fifth of the half width that is next to a wall, else zero
  // A Line for values on nodes, which are zero on the walls.
  node_below,
  node_above,
  // One for values between nodes, which have no slope there.
  cell_below,
  cell_above,
  count
};

/// A second derivative: f″ = below·(f[i − 1] − f[i]) + above·(f[i + 1] − f[i]).
struct Line {
  const double *below, *above;
  const double* width;

  /// `stride` leads from `f` to its neighbours.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T operator()(int i, const T* f, int stride) const {
    return below[i] * (f[-stride] - f[0]) + above[i] * (f[stride] - f[0]);
  }
};

/// The stretch in which a node is the nearest: from the middle of one cell to that of the next.
enum class Span { from, cell_before, cell_after, to };

struct Axis {
  int cells = 0;
  double wall = 0;
  bool mirrored = false;    ///< the first node is at zero, and particles may be on either side
  double low = 0, high = 0; ///< the middles of the outermost cells, where jets turn back
  double per_bin = 0;
  int centre = 0; ///< the node that the fine cells lie around
  /// The cubic that gives a value at the position zero, from four nodes on.
  int first_at_zero = 0;
  double at_zero[4] = {};

  const double* rows = nullptr;
  int row_stride = 0;
  const Quad<double>* spans = nullptr;
  /// For even bins from the lower wall on: the node in whose span each starts. None reaches beyond
  /// the next.
  const std::uint16_t* bins = nullptr;

  KOKKOS_FORCEINLINE_FUNCTION const double* operator[](AxisRow row) const {
    return rows + static_cast<std::ptrdiff_t>(row) * row_stride;
  }
  KOKKOS_FORCEINLINE_FUNCTION Line line(bool between_nodes) const {
    const Axis& axis = *this;
    return between_nodes
               ? Line{axis[AxisRow::cell_below], axis[AxisRow::cell_above], axis[AxisRow::cell]}
               : Line{axis[AxisRow::node_below], axis[AxisRow::node_above], axis[AxisRow::dual]};
  }
};

/// Solvers take so many neighbouring lines at once, at most.
inline constexpr int most_lines = 32;

struct Mesh {
  Axis x, y;
  int stride = 0;         ///< from one i to the next
  int images = 1;         ///< of this mesh in its mirrors, itself included
  int first_node[2] = {}; ///< the numbers that its node (0, 0) has in the whole grid
  /// Of the second derivatives along either axis.
  double least_eigenvalue = 0, largest_eigenvalue = 0;

  KOKKOS_FORCEINLINE_FUNCTION int at(int i, int j) const { return i * stride + j; }
  /// The entries that lie before (0, 0) in an array. They, and all beyond the cells, stay zero.
  KOKKOS_FORCEINLINE_FUNCTION int margin() const { return stride + 8; }
};

/// An odd number of cache lines, so that the rows of a loop fall into different cache sets.
inline double padded(double numbers) {
  return (2 * std::floor(std::ceil(numbers / 8) / 2) + 1) * 8;
}
inline double stride_of(double cells_y) { return padded(cells_y + 2); }

} // namespace aqwake::kernels::volume
