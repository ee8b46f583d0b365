#pragma once

#include "kernels/beams/beam_arrays.hpp"
#include "solver/observer.hpp"

namespace aqwake::solver {

/// The moments and weights that follow from a beam's sums, in the order of kernels::BeamTally.
BeamReport report_from_sums(const double* sums, const kernels::MovingBeam& beam);

BeamReport report_rigid_beam(const state::Beam& beam, const state::Grid& grid);

} // namespace aqwake::solver
