#pragma once

#include "setup/module.hpp"

namespace aqwake::setup {

/// To two digits, downwards or upwards, so that the echoed deck reads well.
double rounded(double value, bool up);

/// The outermost edge of the plasma's radial structure that the wake feels.
double channel_edge(const input::PlasmaConfig& plasma, double felt);

/// For Scene::wake_radius, once the demands are known.
double wake_radius(const input::Config& config, const Scene& scene);

/// Fills in the grid keys that the deck leaves out, and the advice on cells.
void choose_grid(input::Config& config, const Scene& scene, const Modules& modules, Advice& advice);

/// The nodes, layers and electron jets of the chosen grid, a little low, without building it.
kernels::Sizes estimate_grid(const input::Config& config, const Scene& scene);

state::Grid make_grid(const input::Config& config, const Scene& scene, const state::Units& units);

/// Warns of cells too coarse for the wake or a beam, of near walls and of lost asymmetry.
void check_grid(input::Config& config, const Scene& scene, const state::Problem& problem,
                const Advice& advice);

} // namespace aqwake::setup
