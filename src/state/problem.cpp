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
    sizes.cells[k] = axis.cells();
    sizes.bins[k] = std::ceil(2 * axis.wall() / axis.narrowest()) + 1;
  }
  sizes.changing_section = !plasma.volume_profile.separable;
  for (const JetFamily& family : plasma.families) {
    sizes.changing_section |= family.starts_empty();
  }
}

} // namespace aqwake::state
