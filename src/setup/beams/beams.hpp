#pragma once

#include "beam_source.hpp"
#include "setup/scene/plasma_survey.hpp"
#include "setup/setup.hpp"
#include "state/slab.hpp"

#include <vector>

/// From the deck's beams to the solver's. Choices are written back to `config`.
namespace aqwake::setup {

/// One source for each of the deck's beams, in order. Further kinds of particle that a file
/// holds follow them.
std::vector<BeamSource> outline_beams(input::Config& config, const PlasmaSurvey& plasma,
                                      const Resources& resources);

/// Cuts the beam to the window and converts it. `problem` has its units, grid and steps, which
/// lie at `positions`. A process that shares the run keeps no particles of a moving beam yet.
state::Beam load_beam(BeamSource& source, input::Config& config, const state::Problem& problem,
                      const std::vector<double>& positions, const Resources& resources);

/// Those particles of a loaded beam that lie in a slab.
std::vector<state::BeamParticle> particles_in_slab(const BeamSource& source,
                                                   const state::Beam& beam,
                                                   const state::Problem& problem,
                                                   const state::Slab& slab);

} // namespace aqwake::setup
