#pragma once

#include "scene.hpp"
#include "state/problem.hpp"

namespace aqwake::setup {

/// Of a scene that has its beams and lasers.
std::vector<Drift> find_drifts(const input::Config& config, const Scene& scene);

/// The grid must suit a beam where it meets the plasma, however wide it is on its way there. So one
/// that starts in a drift gets the outline that it has at that drift's end.
void outline_at_plasma(BeamSource& beam, const Scene& scene);

/// Marks the sweeps that coast, of a problem that knows which of its planes lie in drifts.
void plan_coasting(const input::Config& config, const Scene& scene, state::Problem& problem);

} // namespace aqwake::setup
