#pragma once

#include "executor.hpp"
#include "solver/device/round.hpp"
#include "solver/device/shared_gpu.hpp"

namespace aqwake::solver {

/// An executor that only lists its launches. A Round makes them: its own, or an ensemble's.
class RoundExecutor : public Executor {
public:
  void advance(const std::vector<kernels::Cursor>& cursors) final {
    order_.cursors = &cursors;
    // Timing a kernel means waiting for it, so a GPU does it for few blocks. Their spacing is a
    // prime, to meet all parts of the window.
    order_.timed = on_host || blocks_++ % 61 == 3;
    is_member() ? solve_in_shared_round(order_) : round_.start({&order_});
  }

  void finish() final {
    if (!is_member()) {
      round_.finish();
    }
  }

  PhaseTimes shares() const final { return shares_; }

protected:
  RoundExecutor(const Storage& storage, const void* workspace, bool makes_writes)
      : order_{{storage.core_on_device(), workspace},
               &storage.courier(),
               nullptr,
               storage.core().cursors.data,
               makes_writes,
               false,
               [this](bool full, std::vector<Call>& calls) {
                 plan(*order_.cursors, full, calls, shares_);
               }} {}

  /// See Order::plan. It may be called on another thread, while this one waits.
  virtual void plan(const std::vector<kernels::Cursor>& cursors, bool full,
                    std::vector<Call>& calls, PhaseTimes& times) const = 0;

private:
  Order order_;
  Round round_;
  PhaseTimes shares_;
  long blocks_ = 0;
};

} // namespace aqwake::solver
