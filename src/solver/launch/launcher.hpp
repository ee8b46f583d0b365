#pragma once

#include "solver/solver.hpp"
#include "solver/storage/allocate.hpp"

#include <chrono>
#include <memory>

namespace aqwake::solver {

/// One way to launch the kernels.
class Launcher {
public:
  virtual ~Launcher() = default;

  /// Takes the lanes of the first `active` cursors through their blocks. It may return before the
  /// device is done.
  virtual void advance(int active) = 0;
  /// Times in proportion to what the kernels' phases have taken.
  virtual PhaseTimes shares() const = 0;
};

inline constexpr bool on_host = std::is_same_v<kernels::Space::memory_space, Kokkos::HostSpace>;

/// For CPUs only.
Division fused_division(int steps, int threads);
std::unique_ptr<Launcher> make_fused_launcher(const kernels::Workspace& all,
                                              const Division& division);

Division split_division(int tiles);
std::unique_ptr<Launcher> make_split_launcher(const kernels::Workspace& all);

class Stopwatch {
public:
  /// Adds the seconds since the last lap to `total`.
  void lap(double& total) {
    const auto now = std::chrono::steady_clock::now();
    total += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

} // namespace aqwake::solver
