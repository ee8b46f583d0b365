#pragma once

#include "exchange/import/beam_file.hpp"
#include "input/deck/config.hpp"
#include "input/tables/table.hpp"

namespace aqwake::setup {

/// The particles of a table with one to a row and named columns; docs/beam-files.md lists the
/// names. Throws InputError.
io::BeamData read_beam_table(const input::Table& table, const input::BeamConfig& beam,
                             std::optional<double> reference_density);

} // namespace aqwake::setup
