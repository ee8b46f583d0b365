#include "beam_teams.hpp"
#include "round_executor.hpp"
#include "solver/device/team_call.hpp"
#include "volume_run.hpp"

namespace aqwake::solver {

using namespace kernels;

namespace volume_teams {

/// A row of a usual grid fills a small team. A kernel with one item a lane gets a large one.
constexpr int small_team = 64, large_team = 256;

template <class Kernel>
struct OnLayer {
  static constexpr const char* label = "aqwake::volume";
  static constexpr int threads =
      std::is_base_of_v<volume::LaneKernel<Kernel::phase>, Kernel> ? large_team : small_team;
  using Shape = TeamShape<threads, 512 / threads>;
  Kernel kernel;
  int slot;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job, int item,
                                         void* /*scratch*/) const {
    const auto& workspace = *static_cast<const volume::Workspace*>(job.workspace);
    if (const volume::Lane lane(*job.core, workspace.arrays, job.cursor, slot);
        volume::takes_part<Kernel>(lane)) {
      kernel(team, lane, workspace.modules, item);
    }
  }
};

template <bool ponderomotive, bool aqsa>
struct PushJets {
  static constexpr const char* label = "aqwake::push_jets";
  using Shape = TeamShape<small_team, 1024 / small_team>;
  int slot;

  struct Constants {
    volume::Lane lane;
    volume::JetPush<ponderomotive, aqsa, typename Shape::Team> push;

    KOKKOS_INLINE_FUNCTION Constants(const volume::Lane& own_lane, int part)
        : lane(own_lane), push(lane, part) {}
  };

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job, int part,
                                         void* scratch) const {
    const auto& workspace = *static_cast<const volume::Workspace*>(job.workspace);
    const volume::Lane lane(*job.core, workspace.arrays, job.cursor, slot);
    if (volume::takes_part<PushJets>(lane) && lane.own.parts(part).tiles > 0) {
      make_for_team<Constants>(team, scratch, lane, part).push(team);
    }
  }
};

template <BeamModel model>
struct PushBeams {
  static constexpr const char* label = "aqwake::push_beams";
  using Shape = TeamShape<large_team, 2>;
  int teams;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job, int item,
                                         void* /*scratch*/) const {
    const auto& workspace = *static_cast<const volume::Workspace*>(job.workspace);
    push_pooled_beams<Geometry::cartesian, model>(
        team, workspace.modules, volume::Lane(*job.core, workspace.arrays, job.cursor, 0),
        {item, teams});
  }
};

struct TeamRun : VolumeRun {
  static constexpr int lines_of_team = large_team;
  std::vector<Call>& calls;

  template <bool ponderomotive, bool aqsa>
  void operator()(const volume::PushJets<ponderomotive, aqsa>& /*kernel*/) {
    using Kernel = PushJets<ponderomotive, aqsa>;
    if (const int parts = arrays().parts.count(); parts > 0) {
      calls.push_back(call_of(Kernel{slot}, parts, times.jets, sizeof(typename Kernel::Constants)));
    }
  }

  template <BeamModel model>
  void operator()(const volume::PushBeams<model>& /*kernel*/) {
    const int sharing = teams::beam_teams(storage.core());
    calls.push_back(call_of(PushBeams<model>{sharing}, sharing, times.beams));
    if (sharing > 1) {
      calls.push_back(call_of(teams::CloseSpans<TeamRun>{}, 1, times.beams));
    }
  }

  template <class Kernel>
  void operator()(const Kernel& kernel) {
    const int items = kernel.template items<typename OnLayer<Kernel>::Shape::Team>(arrays());
    if (items > 0) {
      calls.push_back(call_of(OnLayer<Kernel>{kernel, slot}, items, seconds_of(Kernel::phase)));
    }
  }
};

class VolumeTeams : public RoundExecutor {
public:
  explicit VolumeTeams(const Storage& storage)
      : RoundExecutor(storage, storage.volume_on_device(), false), storage_(storage) {}

private:
  void plan(const std::vector<Cursor>& cursors, bool /*full*/, std::vector<Call>& calls,
            PhaseTimes& times) const override {
    TeamRun run{{storage_, cursors, 0, static_cast<int>(cursors.size()), times}, calls};
    volume::run_block(run, storage_.core(), storage_.volume()->modules);
  }

  const Storage& storage_;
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
