#pragma once

#include "setup/module.hpp"

#include <array>

namespace aqwake::setup {

/// Whether the run, as a volume, is its own mirror image in x = 0, and in y = 0. The solver then
/// holds only one side.
std::array<bool, 2> find_mirrors(const input::Config& config, const Scene& scene,
                                 const Modules& modules);

} // namespace aqwake::setup
