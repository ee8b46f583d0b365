#pragma once

#include "setup/scene/scene.hpp"

#include "state/problem.hpp"

namespace aqwake::setup {

/// Refuses a model that cannot tell which electrons the wake traps.
void check_trapping(const input::Config& config);

/// The empty beam that takes them. It follows the problem's other beams.
state::Beam trapped_beam(const state::Problem& problem);

/// The longest step at s that samples the trapping there; infinite where none is foreseen.
double trapping_step(const input::Config& config, const Scene& scene, double s,
                     const char** cause = nullptr);

} // namespace aqwake::setup
