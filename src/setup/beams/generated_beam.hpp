#pragma once

#include "beam_source.hpp"
#include "setup/scene/plasma_survey.hpp"

#include <functional>
#include <vector>

/// Beams that the deck describes by their shape.
namespace aqwake::setup {

/// `source` has its config, name and start; this fills in the rest.
void outline_generated_beam(BeamSource& source, const input::Config& config,
                            const PlasmaSurvey& plasma);

using ParticleBatch = std::vector<state::BeamParticle>;

/// Gives `use` the beam's particles between `tail` and `head` a few thousand at a time, from the
/// head backwards and as BeamSource::particles holds them. They have equal weights. A rigid beam's
/// are instead weighted so that the charge of every layer, `dxi` thick, is exact.
void generate_particles(const BeamSource& source, double tail, double head, double dxi,
                        Geometry geometry, const std::function<void(const ParticleBatch&)>& use);

} // namespace aqwake::setup
