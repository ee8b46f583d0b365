#pragma once

#include "parallel/world.hpp"
#include "setup/setup.hpp"
#include "solver/device/shared_gpu.hpp"
#include "solver/runtime.hpp"
#include "tuning.hpp"

#include <aqwake/error.hpp>

namespace aqwake::run {

/// This process's share of its node.
inline setup::Resources resources_of(const parallel::World& world) {
  setup::Resources resources;
  resources.memory /= world.local_ranks;
  resources.device_memory = solver::device_memory(world.local_rank);
  resources.rank = world.link->slab();
  resources.ranks = world.link->slabs();
  resources.threads = solver::default_threads(world.local_ranks);
  if (resources.device_memory)
    resources.lanes = solver::gpu_lanes;
  if (const int lanes = tuning_from_environment().lanes; lanes > 0)
    resources.lanes = lanes;
  return resources;
}

inline void require_threads(int threads) {
  constexpr int most = 4096;
  if (threads < 0 || threads > most)
    throw InputError("threads: " + std::to_string(threads) + " is not between 1 and " +
                     std::to_string(most));
}

/// A member of an ensemble waits here until the others leave it enough memory.
inline void claim_room(const setup::Setup& setup) {
  solver::claim_room({setup.advice.memory.host, setup.advice.memory.device});
}

} // namespace aqwake::run
