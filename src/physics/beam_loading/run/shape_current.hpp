#pragma once

#include "state/problem.hpp"

#include <functional>
#include <vector>

namespace aqwake::physics::beam_loading {

/// What is asked of a beam, in plasma units.
struct Wish {
  std::function<double(double)> field; ///< E_z at ζ; if empty, that at the beam's head
  double most_weight = 0;
};

struct Shape {
  std::vector<double> weight, factor; ///< by layer: the new weight, and that over the old
  double total = 0;
  double field = 0, miss = 0; ///< over the new weight: the mean E_z, and the rms of its error
};

/// Finds the weights of a moving beam in one sweep of a problem that has a single step.
Shape shape_current(const state::Problem& problem, std::size_t beam, const Wish& wish);

} // namespace aqwake::physics::beam_loading
