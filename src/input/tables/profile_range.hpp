#pragma once

#include "input/deck/config.hpp"

namespace aqwake::input {

/// Chooses the `start` and `end` that the deck leaves out, so that the run covers the plasma's
/// profile. Warns where the two do not match, and of points of any profile that have no effect.
void fit_run_to_profiles(Config& config);

} // namespace aqwake::input
