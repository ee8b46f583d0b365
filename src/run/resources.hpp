#pragma once

#include "parallel/world.hpp"
#include "setup/setup.hpp"
#include "solver/runtime.hpp"
#include "tuning.hpp"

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

} // namespace aqwake::run
