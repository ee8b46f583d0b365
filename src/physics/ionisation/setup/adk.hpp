#pragma once

#include "physics/ionisation/config.hpp"
#include "physics/ionisation/state.hpp"

#include <vector>

namespace aqwake::physics::ionisation {

/// In eV, from the neutral atom's on, of an element up to caesium.
std::vector<double> ionisation_energies(int protons);

/// The tunnelling rates out of each level of an element, from the neutral atom's, in SI. They are
/// those of Ammosov, Delone and Krainov for l = m = 0, with l* = n* − 1 of the neutral atom.
std::vector<GasLevel> adk_levels(int protons);

/// The least static field in which `level` has this rate; infinite if there is none.
double field_for_rate(const GasLevel& level, double rate);

} // namespace aqwake::physics::ionisation
