#pragma once

#include "mesh.hpp"

#include <Kokkos_Macros.hpp>

namespace aqwake::kernels {

/// These return `limit` for a NaN, so a ruined run still stays inside its arrays.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T at_most(T value, T limit) {
  return value < limit ? value : limit;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T at_least(T value, T limit) {
  return value > limit ? value : limit;
}

/// Its whole part is the number of the nearest layer.
KOKKOS_FORCEINLINE_FUNCTION double in_layers(double zeta, double per_dzeta) {
  return zeta * per_dzeta + 0.5;
}

/// The layer on which a particle deposits: the nearest that is solved.
KOKKOS_FORCEINLINE_FUNCTION int layer_of(double zeta, double per_dzeta) {
  return static_cast<int>(at_least(at_most(in_layers(zeta, per_dzeta), 2e9), 1.0));
}

/// Cells between the axis and a distance from it.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T cells_within(const Mesh& mesh, T distance) {
  const T beyond = at_least(distance - T(mesh.fine_width), T(0));
  return (distance - T(mesh.squeeze) * beyond * beyond / (T(mesh.scale) + beyond)) * T(mesh.per_dx);
}

/// The quadratic spline over the nearest node and its two neighbours.
template <class T>
struct Shape {
  int node;
  T below, at, above;
};

/// The shape of a particle `distance` from the axis, on its side `sign`. Both sides of a cylinder
/// share their nodes, and `node` − 1 may then be the ghost −1.
template <Geometry geometry, class T>
KOKKOS_FORCEINLINE_FUNCTION Shape<T> shape_at(const Mesh& mesh, T distance, T sign) {
  const T cells = cells_within(mesh, distance);
  const int nearest = static_cast<int>(cells + T(0.5));
  T offset = cells - T(nearest);
  int node = nearest;
  if constexpr (!has_axis(geometry)) {
    offset *= sign;
    node = mesh.axis_node + static_cast<int>(sign * T(nearest));
  }
  const T left = T(0.5) - offset;
  const T right = T(0.5) + offset;
  return {node, T(0.5) * left * left, T(0.75) - offset * offset, T(0.5) * right * right};
}

/// A row's value at x ≥ 0 in a cylinder or any x in a plane, on the parabola through the nearest
/// nodes: the spline less its smoothing. The row must have a number beyond its end.
template <class T>
KOKKOS_INLINE_FUNCTION T value_at(const Mesh& mesh, const T* row, double x) {
  const auto shape =
      shape_at<Geometry::planar>(mesh, at_most(x < 0 ? -x : x, mesh.wall), x < 0 ? -1.0 : 1.0);
  const T* near = row + shape.node;
  const T below = shape.node > 0 ? near[-1] : near[1];
  return (shape.below - 0.125) * below + (shape.at + 0.25) * near[0] +
         (shape.above - 0.125) * near[1];
}

} // namespace aqwake::kernels
