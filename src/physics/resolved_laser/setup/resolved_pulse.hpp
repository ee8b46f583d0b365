#pragma once

#include "physics/resolved_laser/state.hpp"
#include "setup/lasers/pulse.hpp"

namespace aqwake::physics::resolved_laser {

/// The pulse at its start. Each frequency diffracts by the paraxial equation.
Laser resolve_pulse(const setup::Pulse& pulse, const state::Problem& problem);

} // namespace aqwake::physics::resolved_laser
