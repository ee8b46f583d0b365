#pragma once

#include "beam_file.hpp"

namespace aqwake::io {

/// Throws InputError for a beam that is empty, past the limit or too large for the memory.
void check_particle_count(const std::filesystem::path& path, std::uint64_t count,
                          std::size_t limit);

/// A reader's last step. Throws InputError, naming the particle, unless the beam is as BeamData
/// promises, and puts the file's name before each warning.
void finish_beam(const std::filesystem::path& path, BeamData& beam, std::size_t limit);

} // namespace aqwake::io
