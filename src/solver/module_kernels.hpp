#pragma once

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "module.hpp"

namespace aqwake::solver {

/// `use(kernels)` with a module's kernels for lines or for a volume, whichever the run has.
template <class OnLines, class InVolume, class Use>
auto with_kernels(const SlabData& data, const Use& use) {
  const auto* volume = data.storage.volume();
  return volume != nullptr ? use(volume->modules.get<InVolume>())
                           : use(data.storage.workspace().modules.get<OnLines>());
}

} // namespace aqwake::solver
