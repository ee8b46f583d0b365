#include "executor.hpp"
#include "kernels/beams/push_beams.hpp"
#include "kernels/jets/push_jets.hpp"
#include "kernels/schedule/stages.hpp"
#include "kernels/schedule/workspace.hpp"

#include <algorithm>

namespace aqwake::solver {

using namespace kernels;

namespace teams {

/// No team is larger, which tells the compiler how many registers a thread may have.
constexpr int team_threads = 256;
using Policy =
    Kokkos::TeamPolicy<Kokkos::DefaultExecutionSpace, Kokkos::LaunchBounds<team_threads, 1>>;
using Member = Policy::member_type;
using Team = TeamWorker<Member>;

/// A team for each lane and part of its jets, with a thread to a jet.
template <class Model, bool aqsa>
struct HotPushJets {
  const Workspace* workspace;
  Task task;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const JetArrays& jets = workspace->core.jets;
    const int part = member.league_rank() % jets.parts.count();
    const Lane lane(workspace->core, member.league_rank() / jets.parts.count(), task.slot);
    if (!takes_part(lane, Stage::push_jets)) {
      return;
    }
    const Team team{member};
    auto* scratch =
        static_cast<JetReal*>(member.team_scratch(0).get_shmem(std::size_t{ScratchGrid::bytes}));
    const ScratchGrid grid(grid_of(lane, part), scratch,
                           jets.parts(part).middle_node - ScratchGrid::window / 2);
    grid.clear(team);
    JetPush<Model, aqsa, Team>(lane, part, task.push)(team, grid);
    grid.flush(team);
  }
};

/// The field solver of a team.
struct TeamSolver {
  const Team& team;
  void* work;

  template <class Scalar>
  KOKKOS_INLINE_FUNCTION void operator()(const Lane& lane,
                                         const FieldEquation<Scalar>& equation) const {
    solve_by_cyclic_reduction(team, lane.nodes, stencil_of(lane, equation.laplacian), equation,
                              static_cast<ReducedRow<Scalar>*>(work));
  }
};

/// A team for each lane, as in the next kernel. It runs consecutive tasks on nodes and equations.
struct HotNodeTasks {
  const Workspace* workspace;
  int first, end;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const Team team{member};
    for (int index = first; index < end; ++index) {
      const Task task = workspace->tasks(index);
      const Lane lane(workspace->core, member.league_rank(), task.slot);
      if (!takes_part(lane, task.stage)) {
        return;
      }
      if (domain_of(task.stage) == Domain::equations) {
        const TeamSolver solver{team, &workspace->reduction(lane.id, 0)};
        solve_equations(solver, workspace->modules, lane, task.stage);
      } else {
        NodeStages<Team, kernels::Modules>(team, workspace->modules, lane).run(task);
      }
    }
  }
};

struct HotMoveParticles {
  const Workspace* workspace;
  int slot;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    if (const Lane lane(workspace->core, member.league_rank(), slot);
        takes_part(lane, Stage::move_particles)) {
      move_particles(Team{member}, workspace->modules, lane);
    }
  }
};

template <Geometry geometry, BeamModel model>
struct HotPushBeams {
  const Workspace* workspace;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    push_beams<geometry, model>(Team{member}, workspace->modules,
                                Lane(workspace->core, member.league_rank(), 0));
  }
};

class TeamExecutor : public Executor {
public:
  explicit TeamExecutor(const Storage& storage)
      : all_(storage.core()), workspace_(storage.on_device()),
        tasks_(download(slice(storage.workspace().tasks))) {}

  void advance(const std::vector<Cursor>& cursors) override {
    const auto active = static_cast<int>(cursors.size());
    // Timing a kernel means waiting for it, so a GPU does it for few blocks.
    timed_ = on_host || blocks_++ % 64 == 0;
    watch_ = {};
    for (int index = 0; index < static_cast<int>(tasks_.size());) {
      switch (domain_of(tasks_[index].stage)) {
      case Domain::jets:
        push_jets(active, tasks_[index++]);
        break;
      case Domain::plasma_particles:
        launch("aqwake::move_particles", active, HotMoveParticles{workspace_, tasks_[index++].slot},
               shares_.jets);
        break;
      case Domain::beam_particles:
        push_beams(active);
        ++index;
        break;
      case Domain::nodes:
      case Domain::equations:
        index = run_node_tasks(active, index);
        break;
      }
    }
  }

  PhaseTimes shares() const override { return shares_; }

private:
  template <class Kernel>
  void launch(const char* label, int teams, const Kernel& kernel, double& seconds,
              std::size_t scratch_bytes = 0) {
    Policy policy(teams, on_host ? std::min(Kokkos::DefaultExecutionSpace().concurrency(), 4)
                                 : team_threads);
    if (scratch_bytes > 0) {
      policy.set_scratch_size(0, Kokkos::PerTeam(scratch_bytes));
    }
    Kokkos::parallel_for(label, policy, kernel);
    if (timed_) {
      Kokkos::fence();
      watch_.lap(seconds);
    }
  }

  /// Runs all up to the next push in one launch, and returns where they end.
  int run_node_tasks(int active, int first) {
    const auto push = std::find_if(tasks_.begin() + first, tasks_.end(), [](const Task& task) {
      return domain_of(task.stage) != Domain::nodes && domain_of(task.stage) != Domain::equations;
    });
    const auto end = static_cast<int>(push - tasks_.begin());
    launch("aqwake::node_tasks", active, HotNodeTasks{workspace_, first, end},
           tasks_[first].stage == Stage::open_block ? shares_.beams : shares_.fields);
    return end;
  }

  void push_jets(int active, const Task& task) {
    with_jet_model(all_.physics, [&](auto model, auto aqsa) {
      launch("aqwake::push_jets", active * all_.jets.parts.count(),
             HotPushJets<decltype(model), decltype(aqsa)::value>{workspace_, task}, shares_.jets,
             ScratchGrid::bytes + 64);
    });
  }

  void push_beams(int active) {
    with_beam_model(all_.physics, [&](auto geometry, auto model) {
      launch("aqwake::push_beams", active,
             HotPushBeams<decltype(geometry)::value, decltype(model)::value>{workspace_},
             shares_.beams);
    });
  }

  const CoreArrays& all_;
  const Workspace* workspace_; ///< in device memory
  std::vector<Task> tasks_;
  PhaseTimes shares_;
  Stopwatch watch_;
  bool timed_ = false;
  long blocks_ = 0;
};

} // namespace teams

Division team_division(int tiles) {
  // Four jets to a thread.
  constexpr int part_tiles = 4 * teams::team_threads / tile_jets;
  return {on_host ? 8 : gpu_lanes, std::max((tiles + part_tiles - 1) / part_tiles, 1), true};
}

std::unique_ptr<Executor> make_team_executor(const Storage& storage) {
  return std::make_unique<teams::TeamExecutor>(storage);
}

} // namespace aqwake::solver
