#pragma once

#include "adk.hpp"
#include "setup/scene/scene.hpp"

/// How far the fields of a run are expected to ionise a gas, in levels and in distance.
namespace aqwake::physics::ionisation {

/// Those that a gas has yet to pass.
std::vector<GasLevel> bound_levels(const GasConfig& gas);

/// How many electrons the drivers, as they start, are expected to free from an atom near the axis.
int freed_electrons(const GasConfig& gas, const input::Config& config, const setup::Scene& scene);

/// How far the electrons that a driver throws into a neutral gas get within the window. Their
/// bounce off a wall would ionise it. Zero if a plasma shields it.
double ejection_reach(const input::Config& config, const setup::Scene& scene);

/// For each bound level that some field of the run may ionise, how far from the axis it may do so.
/// The grid must have been chosen.
std::vector<double> ionisation_radii(const GasConfig& gas, const input::Config& config,
                                     const setup::Scene& scene, double wake_radius);

} // namespace aqwake::physics::ionisation
