#pragma once

#include "setup/scene/scene.hpp"
#include "setup/setup.hpp"

#include <vector>

namespace aqwake::setup {

/// Judges whether AQSA holds for steps at `positions`, and warns if it is used and does not.
void judge_range(input::Config& config, const Scene& scene, const std::vector<double>& positions,
                 Advice& advice);

/// Doubts a run with a step that passes over a feature of the density or of an admixture.
void check_skipped_structure(input::Config& config, const PlasmaSurvey& plasma,
                             const std::vector<double>& positions);

} // namespace aqwake::setup
