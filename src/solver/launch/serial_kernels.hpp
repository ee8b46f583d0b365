#pragma once

#include "kernels/schedule/workspace.hpp"

/// The kernels as one CPU thread runs them. Each is flattened where it is defined, since a loop is
/// vectorised only if nothing in it is left a call.
namespace aqwake::solver::serial {

/// Of one part of a lane's jets.
using Push = void (*)(const kernels::Lane& lane, int part, kernels::PushMode mode);
Push push_for(const kernels::Physics& physics);

void move_particles(const kernels::Modules& modules, const kernels::Lane& lane);
void push_beams(const kernels::Modules& modules, const kernels::Lane& lane);
void run_node_stage(const kernels::Modules& modules, const kernels::Lane& lane,
                    const kernels::Task& task);

} // namespace aqwake::solver::serial
