#pragma once

#include "setup/setup.hpp"

#include "state/footprint.hpp"

#include <filesystem>

namespace aqwake::setup {

/// `available_memory` with `proc` and `sys` looked for under `root`.
double available_memory_under(const std::filesystem::path& root);

/// The bytes that a run needs. Throws InputError if there are not so many.
double require_memory(const input::Config& config, const state::ProblemSize& size,
                      const Resources& resources);

} // namespace aqwake::setup
