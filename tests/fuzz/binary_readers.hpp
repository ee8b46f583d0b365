#pragma once

#include "exchange/import/beam_file.hpp"

#include <optional>
#include <string>

namespace aqwake::fuzz {

void check_beam(const io::BeamData& beam);

/// The readers of HDF5 files work in a child process, where the fuzzer sees neither their coverage
/// nor their faults. `here` makes the fork fail, upon which they work in this process.
enum class Process { child, here };

/// These read `file` and check the result. They return the refusal, if there is one.
std::optional<std::string> read_as_beam(const char* file, Process process);
std::optional<std::string> read_as_laser(const char* file, Process process);
std::optional<std::string> read_as_density(const char* file, Process process);

} // namespace aqwake::fuzz
