#include "footprint.hpp"

#include "kernels/schedule/workspace.hpp"

namespace aqwake::state {

Footprint footprint_of(kernels::Sizes sizes) {
  sizes.jets += sizes.jet_families * kernels::tile_jets / 2; // on average, to fill their last tiles
  const auto bytes_with = [&sizes](double lanes) {
    sizes.lanes = lanes;
    kernels::Registry registry(sizes);
    const kernels::Workspace declared(registry);
    double bytes = sizeof declared;
    for (const kernels::ArrayEntry& entry : registry.entries()) {
      bytes += entry.copies * entry.bytes;
    }
    return bytes;
  };
  const double fixed = bytes_with(0);
  return {fixed, bytes_with(1) - fixed};
}

} // namespace aqwake::state
