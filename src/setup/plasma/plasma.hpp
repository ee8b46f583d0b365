#pragma once

#include "setup/scene/plasma_survey.hpp"

#include "state/problem.hpp"

#include <vector>

namespace aqwake::setup {

/// Sets the plasma and the tracked jets of a problem that has its units and grid.
void load_plasma(input::Config& config, const PlasmaSurvey& survey, state::Problem& problem);

/// Sets the densities of the problem's steps, which lie at `positions`.
void set_step_densities(const PlasmaSurvey& survey, const std::vector<double>& positions,
                        state::Problem& problem);

} // namespace aqwake::setup
