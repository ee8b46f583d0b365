#pragma once

#include "kernels/core/sizes.hpp"

namespace aqwake::state {

/// The bytes of the solver's arrays in one process. They lie on its GPU, if it has one.
struct Footprint {
  double fixed = 0;
  double per_lane = 0;
  double history = 0; ///< the part of `fixed` that is kept from step to step

  double with_lanes(double lanes) const { return fixed + lanes * per_lane; }
};

/// From the arrays' declarations, without allocating any.
Footprint footprint_of(kernels::Sizes sizes);

} // namespace aqwake::state
