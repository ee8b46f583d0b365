#pragma once

#include "beam_file.hpp"

namespace aqwake::io {

/// Throws InputError for a beam that is empty, past the limit or too large for the memory.
void check_particle_count(const std::filesystem::path& path, std::uint64_t count,
                          std::size_t limit);

/// Throws InputError, naming the particle, unless the beam is as BeamData promises.
void check_particles(const std::filesystem::path& path, const BeamData& beam);

} // namespace aqwake::io
