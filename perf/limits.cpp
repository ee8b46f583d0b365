// Measures what this machine can do at best, and the tridiagonal solvers, and prints it as JSON.

#include "kernels/core/workers.hpp"
#include "kernels/solvers/cyclic_reduction.hpp"
#include "kernels/solvers/thomas.hpp"
#include "solver/runtime.hpp"

#if __has_include(<KokkosBatched_Pttrs.hpp>) && __has_include(<KokkosBlas1_scal.hpp>)
#include <KokkosBatched_Pttrf.hpp>
#include <KokkosBatched_Pttrs.hpp>
#endif

#include <algorithm>
#include <iostream>
#include <vector>

namespace aqwake::perf {

using namespace kernels;
using Space = Kokkos::DefaultExecutionSpace;

constexpr bool on_host = std::is_same_v<Space::memory_space, Kokkos::HostSpace>;

/// Counted in the source for a cylindrical jet with a history and one sub-step: 35 for the choice
/// of sub-steps and the shape, 15 to gather, 38 to push, 62 to blend and weigh, 24 to deposit.
constexpr int flops_per_jet_layer = 174;
/// Its history, read and written. The jet itself stays in the cache.
constexpr int bytes_per_jet_layer = 8 * sizeof(JetReal);

template <class Work>
double best_seconds(const Work& work) {
  double best = 1e9;
  for (int attempt = 0; attempt < 7; ++attempt) {
    const Kokkos::Timer timer;
    work();
    Kokkos::fence();
    best = std::min(best, timer.seconds());
  }
  return best;
}

/// Enough independent multiply-adds to fill every pipe.
struct MultiplyAdd {
  static constexpr int chains = on_host ? 96 : 16;
  static constexpr int rounds = 20000;
  Kokkos::View<JetReal*> results;

  KOKKOS_INLINE_FUNCTION void operator()(int item) const {
    JetReal values[chains];
    vector_for(chains, [&](int k) { values[k] = results(item) + JetReal(k); });
    for (int round = 0; round < rounds; ++round) {
      for (JetReal& value : values) {
        value = value * JetReal(0.999) + JetReal(0.5);
      }
    }
    results(item) = vector_sum<JetReal>(chains, [&](int k) { return values[k]; }) / chains;
  }
};

double peak_gflops() {
  const int items = on_host ? 200 * Space().concurrency() : 1 << 20;
  const MultiplyAdd kernel{Kokkos::View<JetReal*>("results", items)};
  const double seconds = best_seconds([&] { Kokkos::parallel_for("multiply_add", items, kernel); });
  return 2e-9 * items * MultiplyAdd::chains * MultiplyAdd::rounds / seconds;
}

/// Of an update in place, as the history's, on an array far larger than any cache.
double bandwidth_gbs() {
  const Kokkos::View<double*> values("values", 1 << 25);
  const auto update = KOKKOS_LAMBDA(int i) { values(i) = 0.5 * values(i) + 1; };
  const double seconds =
      best_seconds([&] { Kokkos::parallel_for("update", values.size(), update); });
  return 2e-9 * sizeof(double) * static_cast<double>(values.size()) / seconds;
}

/// Four systems like a cylinder's, on one CPU thread. Every solver first gets fresh copies.
class Solvers {
public:
  void print() {
    std::cout << "{\"Thomas from both ends, batch of 4\": " << thomas<4>()
              << ", \"Thomas from both ends, alone\": " << thomas<1>()
              << ", \"cyclic reduction, one thread\": " << cyclic_reduction();
#if __has_include(<KokkosBatched_Pttrs.hpp>) && __has_include(<KokkosBlas1_scal.hpp>)
    std::cout << ", \"Kokkos Kernels Pttrf and Pttrs\": " << pttrs();
#endif
    std::cout << "}";
  }

private:
  static constexpr int rows = 1000, systems = 4, repeats = 200;

  template <class Solve>
  double ns_per_row(int batch, const Solve& solve) {
    const double seconds = best_seconds([&] {
      for (int repeat = 0; repeat < repeats; ++repeat) {
        std::fill(diagonals_.begin(), diagonals_.end(), 0.1);
        std::fill(values_.begin(), values_.end(), 1);
        for (std::size_t first = 0; first < systems; first += batch) {
          solve(&diagonals_[first * rows], &values_[first * rows]);
        }
      }
    });
    return 1e9 * seconds / (rows * systems * repeats);
  }

  Stencil laplacian() const { return {beside_.data(), at_.data(), beside_.data()}; }

  template <int width>
  double thomas() {
    ThomasBatch<double, width> batch{rows, laplacian()};
    std::vector<typename decltype(batch)::Vector> work(2 * rows);
    return ns_per_row(width, [&](const double* chi, double* values) {
      for (std::size_t k = 0; k < width; ++k) {
        batch.equations[k] = {Laplacian::scalar, chi + k * rows, 0, values + k * rows};
      }
      batch.solve(work.data());
    });
  }

  double cyclic_reduction() {
    std::vector<ReducedRow<double>> work(2 * rows);
    return ns_per_row(1, [&](const double* chi, double* values) {
      solve_by_cyclic_reduction(SerialWorker{}, rows, laplacian(),
                                FieldEquation<double>{Laplacian::scalar, chi, 0, values},
                                work.data());
    });
  }

#if __has_include(<KokkosBatched_Pttrs.hpp>) && __has_include(<KokkosBlas1_scal.hpp>)
  /// They want a symmetric, positive matrix, which scaling row l by −r_l gives; and they overwrite
  /// it.
  double pttrs() {
    using namespace KokkosBatched;
    using Span = Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
    std::vector<double> scaled(rows);
    return ns_per_row(1, [&](double* diagonal, double* values) {
      for (int l = 0; l < rows; ++l) {
        diagonal[l] = -(l + 1.0) * (at_[l] - diagonal[l]);
        values[l] *= -(l + 1.0);
        scaled[l] = -(l + 1.5) * beside_[l];
      }
      const Span d(diagonal, rows), e(scaled.data(), rows - 1), b(values, rows);
      SerialPttrf<Algo::Pttrf::Unblocked>::invoke(d, e);
      SerialPttrs<Uplo::Lower, Algo::Pttrs::Unblocked>::invoke(d, e, b);
    });
  }
#endif

  std::vector<double> beside_ = std::vector<double>(rows, 1);
  std::vector<double> at_ = std::vector<double>(rows, -2);
  std::vector<double> diagonals_ = std::vector<double>(std::size_t{rows} * systems);
  std::vector<double> values_ = diagonals_;
};

} // namespace aqwake::perf

int main() {
  using namespace aqwake::perf;
  aqwake::solver::start_runtime();
  std::cout << "{\"peak_gflops\": " << peak_gflops() << ", \"bandwidth_gbs\": " << bandwidth_gbs()
            << ", \"flops_per_jet_layer\": " << flops_per_jet_layer
            << ", \"bytes_per_jet_layer\": " << bytes_per_jet_layer
            << ", \"tridiagonal_ns_per_row\": ";
  Solvers().print();
  std::cout << "}\n";
}
