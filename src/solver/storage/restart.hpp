#pragma once

#include "slab_data.hpp"
#include "solver/solver.hpp"

/// The solver's arrays in a checkpoint. Layers count from 1, and all values are in plasma units.
///
///     NAME      [layer][...], for each array that is declared with Life::along_s
///     jets      [layer][family][component][jet], in the order of kernels::JetComponent
///     beams/K   [particle][x, y, ζ, p_x, p_y, p_z, γ, weight, s, owed, index, birth step]
///
/// K is the beam's place in the problem.
namespace aqwake::solver {

void save_state(const SlabData& data, SlabLink& link, StateSink* sink);
void restore_state(SlabData& data, const StateSource& source);

} // namespace aqwake::solver
