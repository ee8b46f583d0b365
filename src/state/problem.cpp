#include "problem.hpp"

#include <cmath>

namespace aqwake::state {

void Problem::set_grid_sizes(kernels::Sizes& sizes) const {
  sizes.nodes = grid.mesh().nodes;
  if (!is_volume(grid.geometry())) {
    return;
  }
  for (int k = 0; k < 2; ++k) {
    const Axis& axis = grid.axes()[k];
    sizes.cells[k] = axis.cells() - axis.first_solved();
    sizes.bins[k] = std::ceil(2 * axis.wall() / axis.narrowest()) + 1;
  }
  sizes.changing_section = !plasma.volume_profile.separable;
  for (const JetFamily& family : plasma.families) {
    sizes.changing_section |= family.starts_empty();
  }
}

std::array<int, 2> Problem::driving_sweeps(const Beam& beam) const {
  if (!beam.ends()) {
    return {sweep_of(beam.start_step), beam.end_step};
  }
  const bool relieved = std::any_of(beams.begin(), beams.end(), [&](const Beam& other) {
    return !other.test && other.start_step == beam.end_step;
  });
  return {sweep_of(beam.start_step), sweep_of(beam.end_step) + (relieved ? 0 : 1)};
}

} // namespace aqwake::state
