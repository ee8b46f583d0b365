#include "volume_run.hpp"

namespace aqwake::solver {

using namespace kernels;

namespace volume_teams {

/// A row of a usual grid fills a small team. A kernel with one item a lane gets a large one.
constexpr int small_team = 64, large_team = 256;

template <class Kernel>
constexpr int team_threads =
    std::is_base_of_v<volume::LaneKernel<Kernel::phase>, Kernel> ? large_team : small_team;

template <class Kernel>
struct HotVolume {
  using Policy = Kokkos::TeamPolicy<Kokkos::DefaultExecutionSpace,
                                    Kokkos::LaunchBounds<team_threads<Kernel>, 1>>;
  using Member = typename Policy::member_type;

  const CoreArrays* core;
  const volume::Workspace* workspace;
  Kernel kernel;
  int slot, items;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    if (const volume::Lane lane(*core, workspace->arrays, member.league_rank() / items, slot);
        volume::takes_part<Kernel>(lane)) {
      kernel(TeamWorker<Member>{member}, lane, workspace->modules, member.league_rank() % items);
    }
  }
};

struct TeamRun : VolumeRun {
  bool timed = false;
  Stopwatch watch = {};

  template <class Kernel>
  void operator()(const Kernel& kernel) {
    using Hot = HotVolume<Kernel>;
    const int items = kernel.template items<TeamWorker<typename Hot::Member>>(arrays());
    const typename Hot::Policy policy(
        count * items, on_host ? std::min(Kokkos::DefaultExecutionSpace().concurrency(), 4)
                               : team_threads<Kernel>);
    Kokkos::parallel_for(
        "aqwake::volume", policy,
        Hot{storage.core_on_device(), storage.volume_on_device(), kernel, slot, items});
    if (timed) {
      Kokkos::fence();
      watch.lap(seconds_of(Kernel::phase));
    }
  }
};

class VolumeTeams : public Executor {
public:
  explicit VolumeTeams(const Storage& storage) : storage_(storage) {}

  void advance(const std::vector<Cursor>& cursors) override {
    // Timing a kernel means waiting for it, so a GPU does it for few blocks. Their spacing is a
    // prime, to meet all parts of the window.
    TeamRun run{{storage_, cursors, 0, static_cast<int>(cursors.size()), shares_},
                on_host || blocks_++ % 61 == 3};
    volume::run_block(run, storage_.core(), storage_.volume()->modules);
  }

  PhaseTimes shares() const override { return shares_; }

private:
  const Storage& storage_;
  PhaseTimes shares_;
  long blocks_ = 0;
};

} // namespace volume_teams

Division volume_team_division(int tiles) {
  // Two jets to a thread.
  constexpr int part_tiles = 2 * volume_teams::small_team / tile_jets;
  return {on_host ? 4 : gpu_lanes, std::max((tiles + part_tiles - 1) / part_tiles, 1), true};
}

std::unique_ptr<Executor> make_volume_team_executor(const Storage& storage) {
  return std::make_unique<volume_teams::VolumeTeams>(storage);
}

} // namespace aqwake::solver
