#pragma once

#include "kernels/core/target.hpp"
#include "solver/solver.hpp"
#include "solver/storage/storage.hpp"
#include "stopwatch.hpp"

#include <memory>

namespace aqwake::solver {

/// One way to run the tasks of kernels/schedule/schedule.hpp.
class Executor {
public:
  virtual ~Executor() = default;

  /// Takes the lanes through their blocks. On a CPU the cursors are also in CoreArrays::cursors. It
  /// may return before that is done, and `finish` waits for it.
  virtual void advance(const std::vector<kernels::Cursor>& cursors) = 0;
  virtual void finish() {}
  /// Times in proportion to what the kernels' phases have taken.
  virtual PhaseTimes shares() const = 0;
};

inline constexpr bool on_host = AQWAKE_CPU_KERNELS != 0;

/// For CPUs only: a thread takes a few lanes through a whole block.
Division thread_division(int steps, int threads);
std::unique_ptr<Executor> make_thread_executor(const Storage& storage, const Division& division);

/// For GPUs: a team works on a lane's nodes, or on a part of its jets.
Division team_division(int tiles);
std::unique_ptr<Executor> make_team_executor(const Storage& storage, LaunchShape shape);

/// The same two for kernels/volume/schedule.hpp. Threads take a lane each, or share each kernel; a
/// team takes an item of a kernel.
Division volume_thread_division(int steps, int threads);
std::unique_ptr<Executor> make_volume_thread_executor(const Storage& storage);
Division volume_team_division(int tiles);
std::unique_ptr<Executor> make_volume_team_executor(const Storage& storage);

} // namespace aqwake::solver
