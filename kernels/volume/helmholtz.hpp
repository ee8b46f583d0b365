#pragma once

#include "lane.hpp"

namespace aqwake::kernels::volume {

/// Batches of tridiagonal systems along x or y, and the method of alternating directions on them.

/// How lines along x or along y are shared out. On a CPU, those along x are read in long runs.
template <class Worker, bool along_x>
struct Lines {
  static constexpr int per_item = !Worker::alone ? most_lines : along_x ? 64 : most_lines / 2;
  static constexpr int per_thread = Worker::alone ? per_item : 1; ///< side by side

  KOKKOS_INLINE_FUNCTION static int count(const Mesh& mesh) {
    return along_x ? mesh.y.cells : mesh.x.cells;
  }
  KOKKOS_INLINE_FUNCTION static int items(const Mesh& mesh) {
    return (count(mesh) + per_item - 1) / per_item;
  }

  /// Calls `use(first line, count)` with a thread's share of an item's lines. A CPU fills its last
  /// vector with lines beyond the wall, which are zero and stay so.
  template <class Use>
  KOKKOS_FORCEINLINE_FUNCTION static void each_batch(const Worker& worker, const Mesh& mesh,
                                                     int item, const Use& use) {
    const int end = at_most((item + 1) * per_item, count(mesh));
    for (int first = item * per_item + worker.rank() * per_thread; first < end;
         first += worker.size() * per_thread) {
      if (per_thread == 1 || !along_x || first + per_thread <= end) {
        use(first, std::integral_constant<int, per_thread>{});
      } else {
        use(first, (end - first + 7) / 8 * 8);
      }
    }
  }
};

KOKKOS_FORCEINLINE_FUNCTION double inverse(double value) { return 1 / value; }
KOKKOS_FORCEINLINE_FUNCTION Kokkos::complex<double> inverse(const Kokkos::complex<double>& value) {
  const double scale = 1 / (value.real() * value.real() + value.imag() * value.imag());
  return {scale * value.real(), -scale * value.imag()};
}

/// Solves (line − diagonal(n, l)) f = right(n, l) for `count` systems l by Thomas's algorithm, and
/// calls `take(n, l, f)`. `partial` and `ratios` are room for it, at `n·stride + l`.
template <int width, class Scalar, class Count, class Diagonal, class Right, class Take>
KOKKOS_FORCEINLINE_FUNCTION void
solve_lines(const Line& line, int length, Count count, Scalar* partial, Scalar* ratios, int stride,
            const Diagonal& diagonal, const Right& right, const Take& take) {
  Scalar value[width] = {}, ratio[width] = {};
  for (int n = 0; n < length; ++n) {
    const double below = line.below[n], above = line.above[n];
    vector_for(count, [&](int l) {
      const Scalar pivot = inverse(below + above + diagonal(n, l) - below * ratio[l]);
      partial[n * stride + l] = value[l] = pivot * (below * value[l] - right(n, l));
      ratios[n * stride + l] = ratio[l] = above * pivot;
    });
  }
  vector_for(count, [&](int l) { value[l] = 0; });
  for (int n = length - 1; n >= 0; --n) {
    vector_for(count, [&](int l) {
      value[l] = partial[n * stride + l] + ratios[n * stride + l] * value[l];
      take(n, l, value[l]);
    });
  }
}

/// (Δ⊥ − χ − shift) f = source. `f` holds a guess at first. Pointers lead to the entry (0, 0).
template <class Scalar>
struct Helmholtz {
  Line x, y;
  const double* chi;
  Scalar shift;
  const Scalar* source;
  Scalar* f;
  Scalar *residual, *ratios, *turned; ///< room to work in
};

/// The iteration of Peaceman and Rachford. With A_x = −∂x² + (χ + shift)/2 and A_y likewise, a pass
/// is
///
///     f −= 2ϱ (A_y + ϱ)⁻¹ (A_x + ϱ)⁻¹ residual
///
/// ϱ falls through the spectrum in even ratios, so the passes are known before the run and no norm
/// is needed. The last is the bottom of the spectrum, since smooth errors would add up along ζ. The
/// first is near its top: each axis must by itself leave under a third of any error, as the other
/// has a mode that no pass damps. More than that would grow from layer to layer through the
/// extrapolated guess.
struct Passes {
  static constexpr double ratio = 6;
  double half_shift, low, high;
  int count = 2;

  KOKKOS_INLINE_FUNCTION Passes(const Mesh& mesh, double shift_magnitude)
      : half_shift(0.5 * shift_magnitude), low(half_shift + mesh.least_eigenvalue),
        high(at_least((half_shift + mesh.largest_eigenvalue) / 1.5, low)) {
    for (double reach = low * ratio; reach < high; reach *= ratio) {
      ++count;
    }
  }
  /// ϱ less half the shift.
  KOKKOS_INLINE_FUNCTION double eigenvalue(int pass) const {
    return high * std::pow(low / high, pass / (count - 1.0)) - half_shift;
  }
};

/// Half a pass, for `count` lines from `first` on.
template <class Worker, bool along_x, class Scalar, class Count>
KOKKOS_FORCEINLINE_FUNCTION void alternate(const Mesh& mesh, const Helmholtz<Scalar>& e,
                                           Scalar diagonal, int first, Count count) {
  constexpr int width = Lines<Worker, along_x>::per_thread,
                lines = Lines<Worker, along_x>::per_item;
  const int stride = mesh.stride;
  if constexpr (along_x) {
    solve_lines<width>(
        e.x, mesh.x.cells, count, e.residual + first, e.ratios + first, stride,
        [&](int i, int l) { return diagonal + 0.5 * e.chi[i * stride + first + l]; },
        [&](int i, int l) {
          const int k = i * stride + first + l;
          return e.source[k] + (e.shift + e.chi[k]) * e.f[k] - e.x(i, e.f + k, stride) -
                 e.y(first + l, e.f + k, 1);
        },
        [&](int i, int l, const auto& value) { e.residual[i * stride + first + l] = value; });
  } else {
    const int room = first / lines * lines * stride + first % lines;
    const auto twice_rho = 2.0 * diagonal - e.shift;
    solve_lines<width>(
        e.y, mesh.y.cells, count, e.turned + room, e.ratios + room, lines,
        [&](int j, int l) { return diagonal + 0.5 * e.chi[(first + l) * stride + j]; },
        [&](int j, int l) { return e.residual[(first + l) * stride + j]; },
        [&](int j, int l, const auto& value) {
          e.f[(first + l) * stride + j] -= twice_rho * value;
        });
  }
}

/// Half a pass. `Equations` has their `count()`, their `passes(mesh, step, Δζ)`, and gives each
/// Helmholtz as `equations(lane, modules, which)`.
template <class Equations, bool along_x>
struct Alternate {
  static constexpr Phase phase = Phase::solves;
  Equations equations;
  int pass;

  template <class Worker>
  int items(const Arrays& arrays) const {
    return equations.count() * Lines<Worker, along_x>::items(arrays.mesh);
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& modules, int item) const {
    const Passes passes = equations.passes(lane.mesh, lane.step, lane.h);
    if (pass >= passes.count) {
      return;
    }
    const auto e = equations(lane, modules, item % equations.count());
    const auto diagonal = passes.eigenvalue(pass) + e.shift;
    Lines<Worker, along_x>::each_batch(
        worker, lane.mesh, item / equations.count(), [&](int first, auto count) {
          alternate<Worker, along_x>(lane.mesh, e, diagonal, first, count);
        });
  }
};

/// All passes in one launch, by a large team for each equation.
template <class Equations>
struct AllPasses : LaneKernel<Phase::solves> {
  Equations equations;

  template <class Worker>
  int items(const Arrays& /*arrays*/) const {
    return equations.count();
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& modules, int which) const {
    const Mesh& mesh = lane.mesh;
    const Passes passes = equations.passes(mesh, lane.step, lane.h);
    const auto e = equations(lane, modules, which);
    constexpr std::integral_constant<int, 1> one;
    for (int pass = 0; pass < passes.count; ++pass) {
      const auto diagonal = passes.eigenvalue(pass) + e.shift;
      worker.each(mesh.y.cells, [&](int j) { alternate<Worker, true>(mesh, e, diagonal, j, one); });
      worker.sync();
      worker.each(mesh.x.cells,
                  [&](int i) { alternate<Worker, false>(mesh, e, diagonal, i, one); });
      worker.sync();
    }
  }
};

/// Launches as many passes as any lane of `run` needs. A team that has a thread for every line
/// loses nothing by taking them all.
template <class Run, class Equations>
void solve_by_alternating(Run& run, const Equations& equations) {
  if constexpr (Run::lines_of_team > 0) {
    if (const Mesh& mesh = run.arrays().mesh;
        at_least(mesh.x.cells, mesh.y.cells) <= Run::lines_of_team) {
      run(AllPasses<Equations>{{}, equations});
      return;
    }
  }
  const int passes = run.most([&](const Mesh& mesh, const Step& step, double dzeta) {
    return equations.passes(mesh, step, dzeta).count;
  });
  for (int pass = 0; pass < passes; ++pass) {
    run(Alternate<Equations, true>{equations, pass});
    run(Alternate<Equations, false>{equations, pass});
  }
}

} // namespace aqwake::kernels::volume
