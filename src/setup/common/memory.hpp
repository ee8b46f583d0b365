#pragma once

#include "kernels/core/sizes.hpp"
#include "setup/setup.hpp"

#include <filesystem>

namespace aqwake::setup {

/// `available_memory` with `proc` and `sys` looked for under `root`.
double available_memory_under(const std::filesystem::path& root);

/// One process's part of a run.
struct Share {
  double layers = 0, particles = 0;
  double held_bytes = 0; ///< of planes that a tilted run has not finished
};

/// What each would have if all had the same.
Share even_share(const kernels::Sizes& run, const Resources& resources);

/// What this process needs for its share. Throws InputError if even one lane does not fit.
MemoryNeed require_memory(const input::Config& config, const kernels::Sizes& run,
                          const Share& share, double steps, const Resources& resources);

} // namespace aqwake::setup
