#include "beam_teams.hpp"
#include "kernels/jets/push_jets.hpp"
#include "kernels/schedule/stages.hpp"
#include "kernels/schedule/workspace.hpp"
#include "round_executor.hpp"
#include "solver/device/team_call.hpp"

#include <algorithm>

namespace aqwake::solver {

using namespace kernels;

namespace teams {

constexpr int team_threads = 256;
/// Leaves room for the 2 kB that Kokkos takes, within the 48 kB that every GPU gives a team.
constexpr std::size_t most_scratch = 44 << 10;

KOKKOS_FORCEINLINE_FUNCTION const Workspace& workspace_of(const Job& job) {
  return *static_cast<const Workspace*>(job.workspace);
}

/// With a thread to a jet.
template <class Model, bool aqsa, class Team>
struct PartPush {
  ScratchGrid grid;
  JetPush<Model, aqsa, Team> push;

  KOKKOS_FORCEINLINE_FUNCTION PartPush(const Lane& lane, int part, PushMode mode, void* scratch)
      : grid(grid_of(lane, part), static_cast<JetReal*>(scratch),
             lane.all.jets.parts(part).middle_node - ScratchGrid::window / 2),
        push(lane, part, mode) {}

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team) const {
    grid.clear(team);
    push(team, grid);
    grid.flush(team);
  }
};

/// The same for any model: what `with_jet_model` does on the host.
template <int bits = 0, class Team>
KOKKOS_FORCEINLINE_FUNCTION void push_any_part(const Team& team, const Lane& lane, int part,
                                               PushMode mode, void* scratch) {
  using Model = JetModel<(bits & 8) != 0 ? Geometry::planar : Geometry::cylindrical,
                         (bits & 4) != 0, (bits & 2) != 0>;
  const Physics& physics = lane.all.physics;
  if (bits == 8 * int{!lane.has_axis()} + 4 * int{physics.out_of_plane} +
                  2 * int{physics.ponderomotive} + int{physics.aqsa}) {
    PartPush<Model, (bits & 1) != 0, Team>(lane, part, mode, scratch)(team);
  } else if constexpr (bits < 15) {
    push_any_part<bits + 1>(team, lane, part, mode, scratch);
  }
}

/// A team for each lane and part of its jets.
template <class Model, bool aqsa>
struct PushJets {
  static constexpr const char* label = "aqwake::push_jets";
  using Shape = TeamShape<team_threads, 4>;
  using Push = PartPush<Model, aqsa, typename Shape::Team>;
  static constexpr std::size_t scratch_bytes = ScratchGrid::bytes + sizeof(Push);
  Task task;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job, int part,
                                         void* scratch) const {
    if (const Lane lane(*job.core, job.cursor, task.slot); takes_part(lane, Stage::push_jets)) {
      void* place = static_cast<std::byte*>(scratch) + ScratchGrid::bytes;
      make_for_team<Push>(team, place, lane, part, task.push, scratch)(team);
    }
  }
};

/// The field solver of a team. It works in scratch memory if the equation fits there.
template <class Team>
struct TeamSolver {
  const Team& team;
  void *scratch, *global;
  int scratch_bytes;

  template <class Scalar>
  KOKKOS_INLINE_FUNCTION void operator()(const Lane& lane,
                                         const FieldEquation<Scalar>& equation) const {
    const bool fits = 2 * lane.nodes * int{sizeof(ReducedRow<Scalar>)} <= scratch_bytes;
    solve_by_cyclic_reduction(team, lane.nodes, stencil_of(lane, equation.laplacian), equation,
                              static_cast<ReducedRow<Scalar>*>(fits ? scratch : global));
  }
};

/// A team for each lane, as in the next kernels. It runs consecutive tasks of a block. On a GPU
/// those may be all but the beams' push.
struct RunTasks {
  static constexpr const char* label = "aqwake::tasks";
  using Shape = TeamShape<team_threads, 2>;
  int first, end, scratch_bytes;

  KOKKOS_INLINE_FUNCTION void operator()(const Shape::Team& team, const Job& job, int /*item*/,
                                         void* scratch) const {
    const Workspace& workspace = workspace_of(job);
    if (first == 0) {
      carry(job.first_write, job.end_write, team.rank(), team.size());
      team.sync();
    }
    for (int index = first; index < end; ++index) {
      const Task task = workspace.tasks(index);
      const Lane lane(workspace.core, job.cursor, task.slot);
      if (!takes_part(lane, task.stage)) {
        return;
      }
      const Domain domain = domain_of(task.stage);
      if (domain == Domain::equations) {
        const TeamSolver<Shape::Team> solver{team, scratch, &workspace.reduction(lane.id, 0),
                                             scratch_bytes};
        solve_equations(solver, workspace.modules, lane, task.stage);
      } else if (domain == Domain::nodes) {
        NodeStages<Shape::Team, kernels::Modules>(team, workspace.modules, lane).run(task);
      } else {
        push(team, workspace, lane, task, scratch);
      }
    }
  }

  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION static void push(const Team& team, const Workspace& workspace,
                                               const Lane& lane, const Task& task, void* scratch) {
    if constexpr (!on_host) {
      if (task.stage == Stage::move_particles) {
        move_particles(team, workspace.modules, lane);
      }
      for (int part = 0; task.stage == Stage::push_jets && part < lane.all.jets.parts.count();
           ++part) {
        push_any_part(team, lane, part, task.push, scratch);
      }
      team.sync();
    }
  }
};

struct MoveParticles {
  static constexpr const char* label = "aqwake::move_particles";
  using Shape = TeamShape<team_threads, 2>;
  int slot;

  KOKKOS_INLINE_FUNCTION void operator()(const Shape::Team& team, const Job& job, int /*item*/,
                                         void* /*scratch*/) const {
    if (const Lane lane(*job.core, job.cursor, slot); takes_part(lane, Stage::move_particles)) {
      move_particles(team, workspace_of(job).modules, lane);
    }
  }
};

template <Geometry geometry, BeamModel model>
struct PushBeams {
  static constexpr const char* label = "aqwake::push_beams";
  using Shape = TeamShape<team_threads, 2>;
  int teams;

  KOKKOS_INLINE_FUNCTION void operator()(const typename Shape::Team& team, const Job& job, int item,
                                         void* /*scratch*/) const {
    push_beams<geometry, model>(team, workspace_of(job).modules, Lane(*job.core, job.cursor, 0),
                                {item, teams});
  }
};

/// The most that fits of the room for a complex equation, for a real one, and for none.
std::size_t solver_scratch(const Workspace& workspace) {
  const std::size_t real = sizeof(ReducedRow<double>) * 2 * workspace.core.mesh.nodes;
  if (workspace.modules.has_early_fields() && 2 * real <= most_scratch) {
    return 2 * real;
  }
  return real <= most_scratch ? real : 0;
}

class TeamExecutor : public RoundExecutor {
public:
  TeamExecutor(const Storage& storage, LaunchShape shape)
      : RoundExecutor(storage, storage.on_device(), true), all_(storage.core()), shape_(shape),
        tasks_(storage.workspace().schedule(all_.beams.moving.count() > 0)),
        solver_scratch_(solver_scratch(storage.workspace())) {}

private:
  /// All shapes do the same sums in the same order. A fused launch takes a lane's parts in turn, so
  /// it would leave much of the device idle while there are few lanes with many parts.
  void plan(const std::vector<Cursor>& /*cursors*/, bool full, std::vector<Call>& calls,
            PhaseTimes& times) const override {
    const bool filled = shape_ == LaunchShape::automatic ? full : shape_ == LaunchShape::fused;
    const bool fused = filled || (shape_ == LaunchShape::automatic && all_.jets.parts.count() <= 2);
    const auto stands_alone = [fused](const Task& task) {
      const Domain domain = domain_of(task.stage);
      return fused ? domain == Domain::beam_particles
                   : domain != Domain::nodes && domain != Domain::equations;
    };
    for (auto task = tasks_.begin(); task != tasks_.end();) {
      if (stands_alone(*task)) {
        plan_push(*task++, filled ? 1 : beam_teams(all_), calls, times);
        continue;
      }
      const auto end = std::find_if(task, tasks_.end(), stands_alone);
      const std::size_t scratch = std::max(solver_scratch_, fused ? ScratchGrid::bytes : 0);
      double& seconds = fused ? times.jets : task == tasks_.begin() ? times.beams : times.fields;
      calls.push_back(call_of(
          RunTasks{int(task - tasks_.begin()), int(end - tasks_.begin()), int(solver_scratch_)}, 1,
          seconds, scratch));
      task = end;
    }
  }

  void plan_push(const Task& task, int teams, std::vector<Call>& calls, PhaseTimes& times) const {
    if (task.stage == Stage::move_particles) {
      calls.push_back(call_of(MoveParticles{task.slot}, 1, times.jets));
    } else if (task.stage == Stage::push_jets) {
      with_jet_model(all_.physics, [&](auto model, auto aqsa) {
        using Kernel = PushJets<decltype(model), decltype(aqsa)::value>;
        calls.push_back(
            call_of(Kernel{task}, all_.jets.parts.count(), times.jets, Kernel::scratch_bytes));
      });
    } else {
      with_beam_model(all_.physics, [&](auto geometry, auto model) {
        calls.push_back(call_of(PushBeams<decltype(geometry)::value, decltype(model)::value>{teams},
                                teams, times.beams));
      });
      if (teams > 1) {
        calls.push_back(call_of(CloseSpans<TeamExecutor>{}, 1, times.beams));
      }
    }
  }

  const CoreArrays& all_;
  LaunchShape shape_;
  std::vector<Task> tasks_;
  std::size_t solver_scratch_;
};

} // namespace teams

Division team_division(int tiles) {
  // Four jets to a thread.
  constexpr int part_tiles = 4 * teams::team_threads / tile_jets;
  return {on_host ? 8 : gpu_lanes, std::max((tiles + part_tiles - 1) / part_tiles, 1), true};
}

std::unique_ptr<Executor> make_team_executor(const Storage& storage, LaunchShape shape) {
  return std::make_unique<teams::TeamExecutor>(storage, shape);
}

} // namespace aqwake::solver
