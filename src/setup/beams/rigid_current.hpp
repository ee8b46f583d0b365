#pragma once

#include "beam_source.hpp"

#include "state/grid.hpp"
#include "state/units.hpp"

namespace aqwake::setup {

/// The noise-free current of a generated beam, between two values of ξ in metres.
state::RigidCurrent rigid_current(const BeamSource& source, double tail, double head,
                                  const state::Grid& grid, const state::Units& units);

/// The current of a beam's loaded particles, each on its nearest layer.
state::RigidCurrent frozen_current(const state::Beam& beam, const state::Grid& grid);

} // namespace aqwake::setup
