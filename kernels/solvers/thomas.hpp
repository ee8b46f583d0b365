#pragma once

#include "field_equation.hpp"

#include <KokkosBatched_Vector.hpp>

namespace aqwake::kernels {

/// Field equations that share their Laplacian, as those of consecutive steps do. `Scalar` is double
/// or Kokkos::complex<double>. The latter needs -fno-strict-aliasing, for the sake of the vectors
/// that Kokkos Kernels has for it. Nothing pivots, so they must be diagonally dominant.
template <class Scalar, int width>
struct ThomasBatch {
  using Vector = KokkosBatched::Vector<KokkosBatched::SIMD<Scalar>, width>;

  int rows = 0; ///< at least three
  Stencil laplacian = {};
  FieldEquation<Scalar> equations[width] = {}; ///< one may be listed more than once

  /// The Thomas algorithm, one system to a vector lane. Its pace is set by a chain of divisions,
  /// so it runs from both ends at once. `work` has room for 2·rows vectors.
  KOKKOS_INLINE_FUNCTION void solve(Vector* work) const {
    const int middle = rows / 2;
    const double *below = laplacian.below, *above = laplacian.above;
    Vector shift;
    for (int k = 0; k < width; ++k) {
      shift[k] = equations[k].shift;
    }
    Front upper{Vector(Scalar(1)), Vector(Scalar(0)), 0};
    Front lower = upper;
    for (int i = 0; i < middle; ++i) {
      const int mirrored = rows - 1 - i;
      eliminate(upper, i, below[i], above[i], shift, work);
      if (mirrored > middle) {
        eliminate(lower, mirrored, above[mirrored], below[mirrored], shift, work);
      }
    }
    const Vector pivot = diagonal(middle, shift) - Scalar(below[middle]) * work[2 * (middle - 1)] -
                         Scalar(above[middle]) * work[2 * (middle + 1)];
    Vector up =
        (load(middle) - Scalar(below[middle]) * upper.value - Scalar(above[middle]) * lower.value) /
        pivot;
    Vector down = up;
    store(up, middle);
    for (int i = 1; i <= middle; ++i) {
      up = work[2 * (middle - i) + 1] - work[2 * (middle - i)] * up;
      store(up, middle - i);
      if (middle + i < rows) {
        down = work[2 * (middle + i) + 1] - work[2 * (middle + i)] * down;
        store(down, middle + i);
      }
    }
  }

private:
  /// The last row that a sweep has eliminated.
  struct Front {
    Vector pivot, value;
    double ahead;
  };

  /// Leaves the row as x + work[2·row]·x_next = work[2·row + 1].
  KOKKOS_FORCEINLINE_FUNCTION void eliminate(Front& front, int row, double behind, double ahead,
                                             const Vector& shift, Vector* work) const {
    front.pivot = diagonal(row, shift) - Scalar(behind * front.ahead) / front.pivot;
    const Vector inverse = Scalar(1) / front.pivot;
    front.value = (load(row) - Scalar(behind) * front.value) * inverse;
    front.ahead = ahead;
    work[2 * row] = Scalar(ahead) * inverse;
    work[2 * row + 1] = front.value;
  }

  KOKKOS_FORCEINLINE_FUNCTION Vector diagonal(int row, const Vector& shift) const {
    Vector chi;
    for (int k = 0; k < width; ++k) {
      chi[k] = equations[k].chi[row];
    }
    return Scalar(laplacian.at[row]) - chi - shift;
  }
  KOKKOS_FORCEINLINE_FUNCTION Vector load(int row) const {
    Vector values;
    for (int k = 0; k < width; ++k) {
      values[k] = equations[k].values[row];
    }
    return values;
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(const Vector& values, int row) const {
    for (int k = 0; k < width; ++k) {
      equations[k].values[row] = values[k];
    }
  }
};

} // namespace aqwake::kernels
