#pragma once

#include "helmholtz.hpp"
#include "wave_equation.hpp"

namespace aqwake::kernels::volume {

/// The three equations with constant coefficients, for E_z, φ and B_z. Each row is turned into the
/// eigenvectors of ∂y², which leaves a tridiagonal system along x for each of them. That is exact
/// on any tensor grid.
inline constexpr int direct_equations = 3;

KOKKOS_FORCEINLINE_FUNCTION bool lies_in_cells(int equation) {
  return equation == static_cast<int>(Work::bz) - static_cast<int>(Work::ez);
}

/// A matrix product, in tiles that fill a CPU's registers.
struct Transform {
  static constexpr Phase phase = Phase::solves;
  static constexpr int rows = AQWAKE_CPU_KERNELS ? 6 : 4;
  bool back;

  template <class Worker>
  static int items(const Arrays& arrays) {
    return direct_equations * ((arrays.mesh.x.cells + rows - 1) / rows);
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int item) const {
    constexpr int quads = Worker::alone ? 2 : 1;
    const int equation = item % direct_equations, i = item / direct_equations * rows;
    const int stride = lane.mesh.stride, ny = lane.mesh.y.cells;
    const double* in = lane.row(back ? Work::residual : Work::ez, i, equation);
    auto* out =
        reinterpret_cast<Quad<double>*>(lane.row(back ? Work::ez : Work::residual, i, equation));
    const auto* matrix = reinterpret_cast<const Quad<double>*>(
        &lane.own.transforms(lies_in_cells(equation), back, 0, 0));
    for (int first = worker.rank() * quads; 4 * first < ny; first += worker.size() * quads) {
      Packed<double> sums[rows][quads];
      for (int j = 0; j < ny; ++j) {
        for (int q = 0; q < quads; ++q) {
          Packed<double> column(matrix[j * (stride / 4) + first + q]);
          column.hold();
          for (int a = 0; a < rows; ++a) {
            sums[a][q].add(in[a * stride + j], column);
          }
        }
      }
      for (int a = 0; a < rows; ++a) {
        for (int q = 0; q < quads; ++q) {
          sums[a][q].store(out[a * (stride / 4) + first + q]);
        }
      }
    }
  }
};

struct SolveModes {
  static constexpr Phase phase = Phase::solves;

  template <class Worker>
  static int items(const Arrays& arrays) {
    return direct_equations * Lines<Worker, true>::items(arrays.mesh);
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& modules, int item) const {
    const int equation = item % direct_equations, stride = lane.mesh.stride;
    const bool cells = lies_in_cells(equation);
    // Nothing else ties down the mean of a quasistatic B_z, which is zero.
    const double shift = cells ? wave_shift(lane, modules) + 1e-5 * lane.mesh.least_eigenvalue : 0;
    Lines<Worker, true>::each_batch(
        worker, lane.mesh, item / direct_equations, [&](int first, auto count) {
          const double* eigenvalues = &lane.own.eigenvalues(cells, first);
          double* modes = lane.row(Work::residual, 0, equation) + first;
          solve_lines<Lines<Worker, true>::per_thread>(
              lane.mesh.x.line(cells), lane.mesh.x.cells, count, modes,
              lane.row(Work::ratio, 0, equation) + first, stride,
              [&](int, int l) { return shift + eigenvalues[l]; },
              [&](int i, int l) { return modes[i * stride + l]; },
              [&](int i, int l, double value) { modes[i * stride + l] = value; });
        });
  }
};

template <class Run>
void solve_directly(Run& run) {
  run(Transform{false});
  run(SolveModes{});
  run(Transform{true});
}

} // namespace aqwake::kernels::volume
