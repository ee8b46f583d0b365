#pragma once

#include "beam.hpp"
#include "common/extensions.hpp"
#include "grid.hpp"
#include "kernels/core/physics.hpp"
#include "plasma.hpp"
#include "schedule.hpp"
#include "units.hpp"

#include <vector>

namespace aqwake::state {

/// The solver takes its `geometry` from the grid, and `changing_beams` from the beams.
using Model = kernels::Physics;

/// All that defines a run, in plasma units. The solver reads it and never changes it.
struct Problem {
  Units units;
  Model model;
  Grid grid;
  Plasma plasma;
  std::vector<Beam> beams;
  std::vector<Step> steps;
  /// Electron jets, by their place in the family, whose paths are reported at output steps.
  std::vector<int> tracked_jets;
  Extensions modules; ///< what each module in use has loaded, and the `Settings` of its kernels
};

} // namespace aqwake::state
