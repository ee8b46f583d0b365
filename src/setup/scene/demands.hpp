#pragma once

#include "kernels/core/physics.hpp"

#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace aqwake::setup {

/// A limit on the step that changes along the run.
struct StepRule {
  std::string whose;    ///< follows the cause in messages: " for laser pulse"
  double tolerated = 2; ///< a fixed step that is longer by this factor gets a warning
  /// The longest step at s, where the plasma has `density`. It names what sets it in `*cause`,
  /// unless that is null.
  std::function<double(double s, double density, const char** cause)> step_at;
};

/// What the physics modules need of the automatic choices, in SI. Each only tightens them.
struct Demands {
  static constexpr double any = std::numeric_limits<double>::infinity();

  kernels::Physics model;    ///< the flags that they turn on
  bool centred = false;      ///< waves must not be damped, so θ is 1/2
  bool even_cells = false;   ///< something fine fills the whole window
  bool soft_channel = false; ///< the ion channel yields to a beam, so even a narrow one matters

  double dx = any, dxi = any, widest_cell = any; ///< at most
  double wake_radius = 0, length = 0;            ///< at least
  std::vector<StepRule> steps;
  std::vector<double> stops; ///< positions s on which a step must land, if they are in the run

  double node_work = 0; ///< what they add to the time of the core's fields, in units of that
};

} // namespace aqwake::setup
