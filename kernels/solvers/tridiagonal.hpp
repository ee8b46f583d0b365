#pragma once

#include <KokkosBatched_Vector.hpp>

namespace aqwake::kernels {

/// Tridiagonal systems that share their real off-diagonals and differ in diagonal and right-hand
/// side, as those of consecutive steps do. `Scalar` is double or Kokkos::complex<double>.
/// The latter needs -fno-strict-aliasing, for the sake of the vectors that Kokkos Kernels has for
/// it. Nothing pivots, so they must be diagonally dominant.
template <class Scalar, int width>
struct TridiagonalBatch {
  using Vector = KokkosBatched::Vector<KokkosBatched::SIMD<Scalar>, width>;

  int rows = 0; ///< at least three
  const double* below = nullptr;
  const double* above = nullptr;
  const Scalar* diagonal[width] = {};
  /// The right-hand sides, replaced by the solutions. A system may be listed more than once.
  Scalar* solution[width] = {};

  /// The Thomas algorithm, one system to a vector lane. Its pace is set by a chain of divisions,
  /// so it runs from both ends at once. `work` has room for 2·rows vectors.
  KOKKOS_INLINE_FUNCTION void solve(Vector* work) const {
    const int middle = rows / 2;
    Front upper{Vector(Scalar(1)), Vector(Scalar(0)), 0};
    Front lower = upper;
    for (int i = 0; i < middle; ++i) {
      const int mirrored = rows - 1 - i;
      eliminate(upper, i, below[i], above[i], work);
      if (mirrored > middle) {
        eliminate(lower, mirrored, above[mirrored], below[mirrored], work);
      }
    }
    const Vector pivot = load(diagonal, middle) - Scalar(below[middle]) * work[2 * (middle - 1)] -
                         Scalar(above[middle]) * work[2 * (middle + 1)];
    Vector up = (load(solution, middle) - Scalar(below[middle]) * upper.value -
                 Scalar(above[middle]) * lower.value) /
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
                                             Vector* work) const {
    front.pivot = load(diagonal, row) - Scalar(behind * front.ahead) / front.pivot;
    const Vector inverse = Scalar(1) / front.pivot;
    front.value = (load(solution, row) - Scalar(behind) * front.value) * inverse;
    front.ahead = ahead;
    work[2 * row] = Scalar(ahead) * inverse;
    work[2 * row + 1] = front.value;
  }

  KOKKOS_FORCEINLINE_FUNCTION static Vector load(const Scalar* const* systems, int row) {
    Vector values;
    for (int k = 0; k < width; ++k) {
      values[k] = systems[k][row];
    }
    return values;
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(const Vector& values, int row) const {
    for (int k = 0; k < width; ++k) {
      solution[k][row] = values[k];
    }
  }
};

} // namespace aqwake::kernels
