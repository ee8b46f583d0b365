#pragma once

#include "parallel/world.hpp"
#include "setup/setup.hpp"
#include "tuning.hpp"

namespace aqwake::run {

/// What all processes of a run have together, taking each node to be like this one.
inline setup::Resources resources_of(const parallel::World& world) {
  setup::Resources resources;
  resources.memory *= static_cast<double>(world.link->slabs()) / world.local_ranks;
  if (const int lanes = tuning_from_environment().lanes; lanes > 0)
    resources.lanes = lanes;
  return resources;
}

} // namespace aqwake::run
