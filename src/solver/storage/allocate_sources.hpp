#pragma once

#include "jet_order.hpp"
#include "kernels/core/workspace.hpp"
#include "solver/pipeline/slab.hpp"

/// The parts of a workspace that only some runs have. Its lanes must be there already.
namespace aqwake::solver {

void add_rigid_beams(kernels::Workspace& all, const state::Problem& problem);
/// Puts the pulses into the history, which must be there too.
void add_lasers(kernels::Workspace& all, const state::Problem& problem);
void add_envelopes(kernels::Workspace& all, const state::Problem& problem, const Slab& slab);
void add_gas(kernels::Workspace& all, const state::Problem& problem, const JetOrder& order);
void add_nursery(kernels::Workspace& all, const JetOrder& order);

} // namespace aqwake::solver
