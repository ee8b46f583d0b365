#pragma once

#include "state/grid.hpp"

#include <vector>

namespace aqwake::solver {

/// The grid's constants, `[kernels::Table][node]`.
std::vector<std::vector<double>> make_tables(const state::Grid& grid);

} // namespace aqwake::solver
