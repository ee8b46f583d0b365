#pragma once

#include "exchange/import/beam_file.hpp"
#include "setup/beams/beam_source.hpp"

namespace aqwake::setup {

/// Rescales a file's particles to the deck's `charge`, and then applies its energy cuts. These come
/// before all else, so that what they remove has no say in the beam's place, the grid or the steps.
/// Throws InputError unless some charge is left.
void select_particles(const BeamSource& source, io::BeamData& data, input::Config& config);

} // namespace aqwake::setup
