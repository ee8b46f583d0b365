#include <aqwake/ensemble.hpp>

#include "agreement.hpp"
#include "resources.hpp"
#include "solver/device/shared_gpu.hpp"
#include "stop_policy.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <sys/resource.h>

namespace aqwake {
namespace {

/// Runs of a single step have one lane each, and so many fill a large GPU. Each keeps files open.
int usual_at_once() {
  constexpr rlim_t filling = 512, files_of_member = 24;
  rlimit files{};
  ::getrlimit(RLIMIT_NOFILE, &files);
  return static_cast<int>(std::clamp<rlim_t>(files.rlim_cur / files_of_member, 1, filling));
}

RunResult run_member(const Member& member) {
  if (member.options.interrupted && member.options.interrupted())
    return {RunResult::Status::stopped, run::describe(run::Halt::interrupt), 0, {}};
  const parallel::Solitude alone;
  return Simulation(member.deck).run(member.options);
}

} // namespace

void run_ensemble(const std::vector<Member>& members,
                  const std::function<void(std::size_t, std::future<RunResult>)>& ended,
                  int at_once) {
  if (at_once < 0)
    throw InputError("at_once: " + std::to_string(at_once) + " is negative; 0 chooses it");
  if (members.empty())
    return;
  const auto world = parallel::join_world();
  const int threads = members.front().options.threads;
  setup::Resources resources;
  run::together(*world.link, [&] {
    run::require_threads(threads);
    solver::start_runtime(threads, world.local_rank, world.local_ranks);
    resources = run::resources_of(world);
  });

  const std::size_t rank = world.link->slab(), ranks = world.link->slabs();
  const std::size_t own = (members.size() + ranks - 1 - rank) / ranks;
  std::mutex reporting;
  std::atomic<bool> given_up = false;
  std::exception_ptr failure;
  const auto take = [&](std::size_t k) {
    if (given_up)
      return;
    const std::size_t index = rank + k * ranks;
    std::packaged_task<RunResult(const Member&)> task(run_member);
    task(members[index]);
    const std::lock_guard<std::mutex> lock(reporting);
    try {
      ended(index, task.get_future());
    } catch (...) {
      if (!given_up.exchange(true))
        failure = std::current_exception();
    }
  };
  if (resources.device_memory) {
    solver::share_gpu(own, at_once > 0 ? at_once : usual_at_once(),
                      std::max(threads > 0 ? threads : resources.threads, 2),
                      {resources.memory, *resources.device_memory}, take);
  } else {
    for (std::size_t k = 0; k < own; ++k)
      take(k);
  }
  world.link->maximum(0); // a launcher ends all processes once one has exited with an error
  if (failure)
    std::rethrow_exception(failure);
}

} // namespace aqwake
