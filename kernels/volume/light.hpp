#pragma once

#include "kernels/geometry/light_moments.hpp"
#include "lane.hpp"

namespace aqwake::kernels::volume {

/// Measures of light, for the modules that carry it.

/// Where along an axis values lie.
struct Places {
  const Axis& axis;
  bool between_nodes;

  KOKKOS_FORCEINLINE_FUNCTION double operator[](int i) const {
    return axis[AxisRow::position][i] + (between_nodes ? 0.5 * axis[AxisRow::cell][i] : 0);
  }
  KOKKOS_FORCEINLINE_FUNCTION double width(int i) const {
    return axis.line(between_nodes).width[i];
  }

  /// The weights of the parabola through the three values around x. Returns the first one's index.
  KOKKOS_INLINE_FUNCTION int parabola(double x, double* weights) const {
    x = at_most(at_least(x, axis.low), axis.high);
    const int guess = axis.bins[static_cast<int>((x + axis.wall) * axis.per_bin)];
    const int first =
        at_most(guess + int{x > axis.spans[guess][Span::to]}, axis.cells - 1 - int{between_nodes}) -
        1;
    const double a = (*this)[first], b = (*this)[first + 1], c = (*this)[first + 2];
    weights[0] = (x - b) * (x - c) / ((a - b) * (a - c));
    weights[2] = (x - a) * (x - b) / ((c - a) * (c - b));
    weights[1] = 1 - weights[0] - weights[2];
    return first;
  }
};

/// Where in a layer values lie.
struct Lattice {
  Places x, y;
  int stride;

  /// On nodes, or on the edges along axis 0 or 1.
  KOKKOS_INLINE_FUNCTION explicit Lattice(const Mesh& mesh, int edges = -1)
      : x{mesh.x, edges == 0}, y{mesh.y, edges == 1}, stride(mesh.stride) {}

  /// Interpolates `value(entry)`.
  template <class Value>
  KOKKOS_INLINE_FUNCTION auto at(double at_x, double at_y, const Value& value) const {
    double in_x[3], in_y[3];
    const int first = x.parabola(at_x, in_x) * stride + y.parabola(at_y, in_y);
    decltype(value(0)) sum = 0;
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        sum += in_x[a] * in_y[b] * value(first + a * stride + b);
      }
    }
    return sum;
  }

  /// Of `intensity(j)` in row i.
  template <class Worker, class Intensity>
  KOKKOS_INLINE_FUNCTION LightMoments moments(const Worker& worker, int i,
                                              const Intensity& intensity) const {
    const int ny = y.axis.cells;
    const double width = x.width(i), rim = x.axis[AxisRow::rim][i];
    const double* rim_y = y.axis[AxisRow::rim];
    const auto power = [&](int j) { return width * y.width(j) * intensity(j); };
    const double all = worker.sum(ny, power);
    return {all, x[i] * all,
            x[i] * x[i] * all + worker.sum(ny, [&](int j) { return y[j] * y[j] * power(j); }),
            worker.sum(ny, [&](int j) { return at_least(rim, rim_y[j]) * power(j); }),
            worker.sum(ny, [&](int j) { return y[j] * power(j); })};
  }
};

/// The sum of `of_row(i)` over a layer's rows.
template <class Worker, class OfRow>
KOKKOS_INLINE_FUNCTION LightMoments sum_of_rows(const Worker& worker, const Lane& lane,
                                                const OfRow& of_row) {
  const auto sum = [&](double LightMoments::*moment) {
    return worker.sum(lane.mesh.x.cells, [&](int i) { return of_row(i).*moment; });
  };
  return {sum(&LightMoments::power), sum(&LightMoments::first), sum(&LightMoments::second),
          sum(&LightMoments::rim), sum(&LightMoments::first_y)};
}

} // namespace aqwake::kernels::volume
