#pragma once

#include "cross_section.hpp"
#include "state/beam.hpp"

namespace aqwake::setup {

/// The currents of rigid beams in a volume.

/// Completes a current that has its layers and their scales, with a spot for each.
void fill_with_spots(state::RigidCurrent& rigid, const std::vector<Spot>& spots,
                     const state::Grid& grid);

/// That of a beam's particles as they lie.
state::RigidCurrent frozen_in_volume(const state::Beam& beam, const state::Grid& grid);

} // namespace aqwake::setup
