#pragma once

#include "kernels/core/step.hpp"

#include <vector>

namespace aqwake::state {

using kernels::Step;

/// How the ∂s terms are taken.
struct Differencing {
  bool aqsa = true; ///< false drops them: the plain quasistatic approximation
  double lag = 0;   ///< the shortest distance over which ∂s is taken
  double theta = 1;
};

/// Steps at the strictly rising `positions`, with their ∂s weights. The caller fills in the
/// densities and the output flags.
std::vector<Step> make_schedule(const std::vector<double>& positions, const Differencing& rule);

/// Makes a step forget all before it, so that it is a quasistatic sweep like the first.
void start_anew(std::vector<Step>& steps, std::size_t first, const Differencing& rule);

} // namespace aqwake::state
