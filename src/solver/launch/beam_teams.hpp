#pragma once

#include "kernels/beams/push_beams.hpp"
#include "solver/device/team_call.hpp"

#include <algorithm>

/// A beam lies in few blocks, so a team for each lane would leave its push to few multiprocessors.
namespace aqwake::solver::teams {

/// How many teams share a lane's push, while the lanes alone do not fill the device.
inline int beam_teams(const kernels::CoreArrays& core) {
  // A block seldom holds more than half of all particles.
  return std::clamp(core.beams.pool.count() / (2 * kernels::beam_piece), 1, 64);
}

/// `Launcher` only keeps the two files that launch it from defining the same kernel.
template <class Launcher>
struct CloseSpans {
  static constexpr const char* label = "aqwake::close_spans";
  using Shape = TeamShape<256, 2>;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job,
                                         int /*item*/, void* /*scratch*/) const {
    kernels::close_spans(team, kernels::Lane(*job.core, job.cursor, 0));
  }
};

} // namespace aqwake::solver::teams
