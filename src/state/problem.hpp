#pragma once

#include "beam.hpp"
#include "common/extensions.hpp"
#include "grid.hpp"
#include "kernels/core/sizes.hpp"
#include "plasma.hpp"
#include "schedule.hpp"
#include "units.hpp"

#include <algorithm>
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
  std::vector<Step> steps; ///< the planes of z on which the run reports
  /// With a tilt the solver's own steps differ: see tilted_steps.hpp.
  std::vector<Step> tilted_steps;
  /// Electron jets, by their place in the family, whose paths are reported at output steps.
  std::vector<int> tracked_jets;
  Extensions modules; ///< what each module in use has loaded, and the `Settings` of its kernels

  /// Those that follow from the grid across and from the plasma's profiles.
  void set_grid_sizes(kernels::Sizes& sizes) const;

  const std::vector<Step>& sweeps() const { return tilted_steps.empty() ? steps : tilted_steps; }
  /// The first sweep that is not ahead of a plane.
  int sweep_of(int plane) const {
    const auto ahead = [s = steps[plane].s](const Step& sweep) { return sweep.s < s; };
    return static_cast<int>(std::partition_point(sweeps().begin(), sweeps().end(), ahead) -
                            sweeps().begin());
  }
  /// The sweeps in which a beam drives the wake, from the first to before the second. That on its
  /// last plane is among them, unless another driver takes over there.
  std::array<int, 2> driving_sweeps(const Beam& beam) const;
};

} // namespace aqwake::state
