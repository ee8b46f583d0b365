#pragma once

#include "beam_source.hpp"
#include "setup/common/quiet_start.hpp"
#include "setup/scene/plasma_survey.hpp"

#include <vector>

/// Beams that the deck describes by their shape.
namespace aqwake::setup {

/// `source` has its config, name and start; this fills in the rest.
void outline_generated_beam(BeamSource& source, const input::Config& config,
                            const PlasmaSurvey& plasma);

/// Equal shares of the charge between `tail` and `head`, from the head backwards.
std::vector<QuietPair> stratify(const BeamSource& source, double tail, double head);

/// The same with a pair or more in each layer, weighted so that every layer's charge is exact.
std::vector<QuietPair> stratify_by_layer(const BeamSource& source, double tail, double head,
                                         double dxi);

/// The particles of `pairs`, whose weights are charges, as BeamSource::particles holds them.
std::vector<state::BeamParticle>
generate_particles(const BeamSource& source, std::vector<QuietPair> pairs, Geometry geometry);

} // namespace aqwake::setup
