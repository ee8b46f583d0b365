#pragma once

#include "jet_order.hpp"
#include "kernels/volume/arrays.hpp"

namespace aqwake::solver {

/// Fills a volume's mesh, its solvers' matrices and its jets' homes.
void load_volume_constants(kernels::volume::Arrays& arrays, const state::Problem& problem,
                           const JetOrder& order);

} // namespace aqwake::solver
