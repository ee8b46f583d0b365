#pragma once

#include "setup/scene/plasma_survey.hpp"

#include "state/problem.hpp"

#include <vector>

namespace aqwake::setup {

/// Cold electrons wherever the plasma ever is.
state::JetFamily plasma_lattice(const input::Config& config, const PlasmaSurvey& survey,
                                const state::Problem& problem, int per_cell);

/// Gives jets thermal momenta. Neighbours get opposite ones, so the plasma carries no current; a
/// planar one is also symmetric about the axis.
void heat(state::JetFamily& family, double temperature, double mass, std::int64_t seed,
          Geometry geometry);

/// Sets the electrons and the tracked jets of a problem that has its units and grid.
void load_plasma(input::Config& config, const PlasmaSurvey& survey, state::Problem& problem);

/// Sets the densities of the problem's steps, which lie at `positions`.
void set_step_densities(const PlasmaSurvey& survey, const std::vector<double>& positions,
                        state::Problem& problem);

} // namespace aqwake::setup
