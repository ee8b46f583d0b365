#pragma once

#include "input/deck/config.hpp"
#include "state/problem.hpp"

#include <string>

namespace aqwake::diagnostics {

struct DiskUse {
  double bytes = 0;
  std::string reason; ///< the largest part, with the keys that thin it
};

/// About what a run with so many steps and outputs writes, checkpoints apart.
DiskUse estimate_disk_use(const state::Problem& problem, const input::Config& config, double steps,
                          double outputs);

} // namespace aqwake::diagnostics
