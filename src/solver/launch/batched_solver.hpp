#pragma once

#include "kernels/solvers/thomas.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

namespace aqwake::solver {

/// The field solver of a CPU thread. It collects the equations of several lanes, and solves those
/// that share a Laplacian side by side in vector registers.
template <int width>
class BatchedSolver {
public:
  template <class Scalar>
  void operator()(const kernels::Lane& lane, const kernels::FieldEquation<Scalar>& equation) {
    std::get<Queue<Scalar>>(queues_).add(lane, equation);
  }

  /// Solves all that is still waiting.
  void finish() {
    std::apply([](auto&... queue) { (queue.finish(), ...); }, queues_);
  }

private:
  template <class Scalar>
  class Queue {
  public:
    void add(const kernels::Lane& lane, const kernels::FieldEquation<Scalar>& equation) {
      auto open = std::find_if(open_.begin(), open_.end(), [&](const Open& candidate) {
        return candidate.filled < width &&
               candidate.batch.equations[0].laplacian == equation.laplacian;
      });
      if (open == open_.end()) {
        open = open_.insert(open, {{lane.nodes, stencil_of(lane, equation.laplacian)}, 0});
      }
      // A batch that stays short solves its last equation several times.
      std::fill(open->batch.equations + open->filled++, open->batch.equations + width, equation);
    }

    void finish() {
      for (const Open& open : open_) {
        work_.resize(2 * static_cast<std::size_t>(open.batch.rows));
        open.batch.solve(work_.data());
      }
      open_.clear();
    }

  private:
    using Batch = kernels::ThomasBatch<Scalar, width>;
    struct Open {
      Batch batch;
      int filled;
    };
    std::vector<Open> open_;
    std::vector<typename Batch::Vector> work_;
  };

  std::tuple<Queue<double>, Queue<Kokkos::complex<double>>> queues_;
};

} // namespace aqwake::solver
