#include "footprint.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"

namespace aqwake::state {

Footprint footprint_of(kernels::Sizes sizes) {
  sizes.jets += sizes.jet_families * kernels::tile_jets / 2; // on average, to fill their last tiles
  sizes.lanes = 1;
  kernels::Registry registry(sizes);
  const kernels::Workspace declared(registry);
  if (!sizes.has_lines()) {
    const kernels::volume::Workspace in_volume(registry);
  }
  Footprint footprint{sizeof declared};
  for (const kernels::ArrayEntry& entry : registry.entries()) {
    const bool of_lane =
        entry.life == kernels::Life::scratch || entry.life == kernels::Life::along_xi;
    (of_lane ? footprint.per_lane : footprint.fixed) += entry.copies * entry.bytes;
    footprint.history += entry.life == kernels::Life::along_s ? entry.copies * entry.bytes : 0;
  }
  return footprint;
}

} // namespace aqwake::state
