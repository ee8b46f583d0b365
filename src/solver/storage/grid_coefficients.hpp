#pragma once

#include "state/grid.hpp"

#include <vector>

namespace aqwake::solver {

/// The grid's constants, `[kernels::GridCoefficient][node]`.
std::vector<std::vector<double>> grid_coefficients(const state::Grid& grid);

} // namespace aqwake::solver
