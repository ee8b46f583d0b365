#pragma once

#include "setup/scene/scene.hpp"

#include "state/problem.hpp"

namespace aqwake::setup {

/// Refuses a model that cannot ionise, and warns of a gas that does not fit its plasma.
void check_gas(input::Config& config);

/// How many electrons the drivers, as they start, are expected to free from an atom near the axis.
int freed_electrons(const input::Config& config, const Scene& scene);

/// How far the electrons that a driver throws into a neutral gas get within the window. Their
/// bounce off a wall would ionise it. Zero if there is no gas, or if a plasma shields it.
double ejection_reach(const input::Config& config, const Scene& scene);

/// For each level that some field of the run may ionise, how far from the axis it may do so. The
/// first is that of `plasma.gas_level`. The grid must have been chosen.
std::vector<double> ionisation_radii(const input::Config& config, const Scene& scene,
                                     double wake_radius);

/// Adds the gas and its jets, out to `radii`, to a problem that has its plasma.
void load_gas(input::Config& config, const Scene& scene, const std::vector<double>& radii,
              state::Problem& problem);

} // namespace aqwake::setup
