#pragma once

#include "input/config.hpp"
#include "input/table.hpp"
#include "io/beam_file.hpp"

namespace aqwake::setup {

/// The particles of a table with one to a row and named columns; docs/beams.md lists the names.
/// Throws InputError.
io::BeamData read_beam_table(const input::Table& table, const input::BeamConfig& beam,
                             std::optional<double> reference_density);

} // namespace aqwake::setup
