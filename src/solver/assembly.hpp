#pragma once

#include "module.hpp"
#include "solver.hpp"
#include "solver/launch/executor.hpp"
#include "solver/storage/lane_state.hpp"

namespace aqwake::solver {

// The parts of a solver that depend on the geometry and on the machine.

Division divide(const state::Problem& problem, const state::Slab& slab, const Tuning& tuning);
std::unique_ptr<Executor> make_executor(const Storage& storage, const Division& division,
                                        const Tuning& tuning);
Modules make_modules(SlabData& data);
std::unique_ptr<LaneStarter> make_starter(const SlabData& data);

} // namespace aqwake::solver
