#pragma once

#include <aqwake/converge.hpp>

namespace aqwake::run {

/// Sets `refine_first` and `text` from the refinements.
void judge_refinements(ConvergenceReport& report);

/// One row for each refinement and result.
std::string convergence_csv(const ConvergenceReport& report);

} // namespace aqwake::run
