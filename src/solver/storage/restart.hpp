#pragma once

#include "beam_pools.hpp"
#include "jet_order.hpp"
#include "solver/solver.hpp"

/// The solver's arrays in a checkpoint. Layers count from 1, and all values are in plasma units.
///
///     jets            [layer][family][component][jet], in the order of kernels::JetComponent
///     nodes/NAME      [layer][node], for each kernels::Memory that the run keeps
///     envelopes       [layer][envelope][node][real, imaginary]
///     beams/K         [particle][x, y, ζ, p_x, p_y, p_z, γ, weight, s, owed, index, birth step]
///
/// K is the beam's place in the problem. A quasistatic run stores only its envelopes and beams.
namespace aqwake::solver {

struct Restartable {
  const kernels::Workspace& all;
  const state::Problem& problem;
  const JetOrder& order;
  BeamPools& pools;
};

void save_state(const Restartable& run, SlabLink& link, StateSink* sink);
void restore_state(const Restartable& run, const StateSource& source);

} // namespace aqwake::solver
