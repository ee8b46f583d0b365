#pragma once

#include "kernels/beams/beam_particle.hpp"
#include "kernels/physics/beamline/settings.hpp"

#include <array>

namespace aqwake::physics::beamline {

// The kernels' own equations, for the set-up.

/// Takes a particle from one z to another.
void carry(const kernels::beamline::Settings& line, kernels::BeamParticle& p, double charge_to_mass,
           double from, double to);

double value_of(const std::vector<Instruction>& program, const std::array<double, 5>& variables);

} // namespace aqwake::physics::beamline
