#pragma once

#include "setup/beams/beam_source.hpp"

#include "exchange/import/beam_file.hpp"

#include <vector>

/// Beams whose particles come from a file.
namespace aqwake::setup {

/// Refuses a file with more than `max_particles`.
io::BeamData read_beam_file(const BeamSource& source, const input::Config& config,
                            std::size_t max_particles);

/// Rescales, cuts and places the particles, and makes one beam of each charge-to-mass ratio among
/// them, that with the most charge first. `pattern` has its config, name and start.
std::vector<BeamSource> beams_from_data(const BeamSource& pattern, io::BeamData data,
                                        input::Config& config);

/// Fills in a source's outline from its particles, which have a positive total weight.
void outline_particles(BeamSource& source, Geometry geometry);

} // namespace aqwake::setup
