#pragma once

#include "kernels/core/move.hpp"

#include <cstring>
#include <type_traits>

namespace aqwake::kernels {
struct CoreArrays;
}

/// What a launch needs to serve the lanes of several runs. All that differs between them lies in
/// tables on the device, so any runs that want the same kernel can share it.
namespace aqwake::solver {

/// A lane in a round.
struct Job {
  const kernels::CoreArrays* core = nullptr;
  const void* workspace = nullptr; ///< that of its geometry
  int run = 0, cursor = 0;
  /// What the host has written to the lane since its last block.
  const kernels::Move *first_write = nullptr, *end_write = nullptr;
};

/// One run's part in a launch.
struct Argument {
  int items = 0; ///< teams for each lane; none if the run has no part
  int scratch_bytes = 0;
  alignas(8) std::byte kernel[40] = {};
};

struct Launch {
  const Job* jobs = nullptr;
  const Argument* arguments = nullptr; ///< by Job::run
  int job_count = 0;
  int items = 0, scratch_bytes = 0; ///< the most of any run
};

/// A launch that a run asks for.
struct Call {
  void (*start)(const Launch&) = nullptr;
  Argument argument;
  double* seconds = nullptr; ///< to which a timed round adds

  template <class Kernel>
  Call(void (*start_kernel)(const Launch&), const Kernel& kernel, int items, int scratch_bytes,
       double& phase_seconds)
      : start(start_kernel), argument{items, scratch_bytes}, seconds(&phase_seconds) {
    static_assert(std::is_trivially_copyable_v<Kernel> && alignof(Kernel) <= 8 &&
                  sizeof(Kernel) <= sizeof argument.kernel);
    std::memcpy(argument.kernel, &kernel, sizeof kernel);
  }
};

/// One team's share of some moves.
struct Errand {
  const kernels::Move *first = nullptr, *end = nullptr;
  int team = 0, teams = 1;
};
void start_errands(const Errand* errands, int count);

} // namespace aqwake::solver
