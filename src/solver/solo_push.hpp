#pragma once

#include "kernels/push_jets.hpp"

namespace aqwake::solver {

/// The push of one part of a lane's jets by one CPU thread.
using SoloPush = void (*)(const kernels::Lane& lane, int part, kernels::PushMode mode);

SoloPush solo_push_for(const kernels::Physics& physics);

} // namespace aqwake::solver
