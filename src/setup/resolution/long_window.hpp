#pragma once

#include "setup/scene/scene.hpp"

/// Along a window of many periods AQSA amplifies what changes from one short step to the next, such
/// as a beam's noise. Long steps cure that, and so does a long lag. Both are 0 in a short window,
/// and where a module needs short differences in s whatever the window.
namespace aqwake::setup {

double automatic_lag(const input::Config& config, const Scene& scene);
double shortest_stable_step(const input::Config& config, const Scene& scene);

} // namespace aqwake::setup
