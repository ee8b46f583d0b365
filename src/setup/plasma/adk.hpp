#pragma once

#include "input/deck/config.hpp"
#include "state/plasma.hpp"

#include <vector>

namespace aqwake::setup {

/// The tunnelling rates out of each level of an element, from the neutral atom's, in SI. They are
/// those of Ammosov, Delone and Krainov for l = m = 0, with l* = n* − 1 of the neutral atom.
std::vector<state::GasLevel> adk_levels(input::Gas gas);

/// The least static field in which `level` has this rate; infinite if there is none.
double field_for_rate(const state::GasLevel& level, double rate);

} // namespace aqwake::setup
