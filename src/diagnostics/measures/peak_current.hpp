#pragma once

#include <cstddef>
#include <vector>

namespace aqwake::diagnostics {

/// The peak of a profile that `particles` macro-particles sample, in weight per layer.
///
/// The fullest layer would overstate it by the noise, the more the finer the grid. So this is the
/// mean over the densest stretch that holds a share of the beam, chosen to balance noise against
/// smoothing. A narrower peak, such as a micro-bunch, counts as far as it stands out of its noise.
double peak_layer_weight(const std::vector<double>& layer_weight, std::size_t particles);

} // namespace aqwake::diagnostics
