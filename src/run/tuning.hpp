#pragma once

#include "solver/solver.hpp"

namespace aqwake::run {

/// From AQWAKE_LAUNCH_SHAPE and AQWAKE_LANES. Throws InputError.
solver::Tuning tuning_from_environment();

} // namespace aqwake::run
