#pragma once

#include "exchange/import/beam_file.hpp"

/// Writers of a beam in other codes' forms; the readers in exchange/import/codes describe those.
///
/// The beam is of one kind of particle, has charge, and crosses the plane z = c·time forwards. A
/// writer that has to change it does so in place, and adds a warning. The file appears whole or not
/// at all. They throw InputError for a beam that the format cannot hold, and otherwise RunError.
namespace aqwake::io {

void write_beamphysics(const std::filesystem::path& path, BeamData& beam);
void write_impactx(const std::filesystem::path& path, BeamData& beam);
void write_ocelot(const std::filesystem::path& path, BeamData& beam);
void write_elegant(const std::filesystem::path& path, BeamData& beam);
void write_astra(const std::filesystem::path& path, BeamData& beam);
/// As CSV, under headings that a deck's `file` understands.
void write_beam_table(const std::filesystem::path& path, BeamData& beam);

} // namespace aqwake::io
