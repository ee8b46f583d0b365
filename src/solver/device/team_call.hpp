#pragma once

#include "call.hpp"
#include "kernels/core/workers.hpp"

#include <algorithm>
#include <new>

namespace aqwake::solver {

/// A kernel runs in teams of `threads`, and is compiled to leave room for `teams` of them on a
/// multiprocessor of 2048 threads and 65536 registers.
template <int threads, int teams>
struct TeamShape {
  using Policy =
      Kokkos::TeamPolicy<Kokkos::DefaultExecutionSpace, Kokkos::LaunchBounds<threads, teams>>;
  using Member = typename Policy::member_type;
  using Team = kernels::TeamWorker<Member>;

  static Policy policy(int count) {
    return {count, AQWAKE_CPU_KERNELS ? std::min(Kokkos::DefaultExecutionSpace().concurrency(), 4)
                                      : threads};
  }
};

/// Makes one T for a whole team, at a place in its scratch memory. Constants that are kept there
/// take up none of its threads' registers.
template <class T, class Team, class... Arguments>
KOKKOS_FORCEINLINE_FUNCTION const T& make_for_team(const Team& team, void* place,
                                                   const Arguments&... arguments) {
  static_assert(std::is_trivially_destructible_v<T>);
  if (team.rank() == 0) {
    new (place) T(arguments...);
  }
  team.sync();
  return *static_cast<const T*>(place);
}

/// A `Kernel` has a `Shape` and a `label`, and is called as `kernel(team, job, item, scratch)`.
template <class Kernel>
struct Hot {
  using Shape = typename Kernel::Shape;
  static constexpr std::size_t alignment = 32; ///< of scratch memory
  Launch launch;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Member& member) const {
    const Job& job = launch.jobs[member.league_rank() / launch.items];
    const Argument& argument = launch.arguments[job.run];
    if (const int item = member.league_rank() % launch.items; item < argument.items) {
      void* scratch = nullptr;
      if (launch.scratch_bytes > 0) {
        auto* loose = static_cast<std::byte*>(
            member.team_scratch(0).get_shmem(launch.scratch_bytes + alignment));
        scratch = loose + -reinterpret_cast<std::uintptr_t>(loose) % alignment;
      }
      const Kernel kernel = *reinterpret_cast<const Kernel*>(argument.kernel);
      kernel(typename Shape::Team{member}, job, item, scratch);
    }
  }

  static void start(const Launch& launch) {
    auto policy = Shape::policy(launch.job_count * launch.items);
    if (launch.scratch_bytes > 0) {
      policy.set_scratch_size(0, Kokkos::PerTeam(launch.scratch_bytes + 2 * alignment));
    }
    Kokkos::parallel_for(Kernel::label, policy, Hot{launch});
  }
};

template <class Kernel>
Call call_of(const Kernel& kernel, int items, double& seconds, std::size_t scratch_bytes = 0) {
  return {Hot<Kernel>::start, kernel, items, static_cast<int>(scratch_bytes), seconds};
}

} // namespace aqwake::solver
