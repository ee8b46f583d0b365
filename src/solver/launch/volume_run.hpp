#pragma once

#include "executor.hpp"
#include "kernels/volume/schedule.hpp"

#include <algorithm>

namespace aqwake::solver {

/// What both executors of a volume give to `run_block`, but for the launch itself.
struct VolumeRun {
  const Storage& storage;
  const std::vector<kernels::Cursor>& cursors;
  int first, count; ///< of the cursors that it takes
  PhaseTimes& times;
  int slot = 0;
  static constexpr int lines_of_team = 0; ///< that one team can solve at once

  const kernels::volume::Arrays& arrays() const { return storage.volume()->arrays; }

  /// The largest `of(mesh, step, Δζ)` among its lanes.
  template <class Of>
  int most(const Of& of) const {
    int largest = 0;
    for (int k = first; k < first + count; ++k) {
      largest = std::max(largest, of(arrays().mesh, cursors[k].step, storage.core().mesh.dzeta));
    }
    return largest;
  }

  double& seconds_of(kernels::volume::Phase phase) const {
    const std::array all{&times.jets, &times.fields, &times.tridiagonal, &times.beams};
    return *all[static_cast<std::size_t>(phase)];
  }
};

} // namespace aqwake::solver
