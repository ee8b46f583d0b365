#pragma once

#include "slab_data.hpp"
#include "solver/solver.hpp"

/// The solver's arrays in a checkpoint. Layers count from 1, and all values are in plasma units.
///
///     NAME      [layer][...], for each array that is declared with Life::along_s
///     jets      [layer][family][component][jet], in the order of kernels::JetComponent
///     beams/K   [particle][x, y, ζ, p_x, p_y, p_z, γ, weight, s, owed, index, birth step]
///
/// K is the beam's place in the problem. In a tilted run each particle also has its flight, next
/// plane and probation, and the planes that the window has not passed are kept as lists of [plane,
/// part, count, so many values]:
///
///     planes/fields     the part is a block; see PlaneFields
///     planes/reports    it is 0 or 1 for the sums of PlaneReports, or 2 + K for a beam's particles
namespace aqwake::solver {

struct Planes;

/// `planes` is null in a run without a tilt.
void save_state(const SlabData& data, Planes* planes, SlabLink& link, StateSink* sink);
void restore_state(SlabData& data, Planes* planes, const SlabLink& link, const StateSource& source);

} // namespace aqwake::solver
