#pragma once

#include "physics/resolved_laser/state.hpp"
#include "setup/lasers/pulse.hpp"

namespace aqwake::physics::resolved_laser {

/// The pulse at the start of the run. Each frequency diffracts by the paraxial equation.
Laser resolve_pulse(const setup::Pulse& pulse, const input::Config& config,
                    const state::Problem& problem);

} // namespace aqwake::physics::resolved_laser
