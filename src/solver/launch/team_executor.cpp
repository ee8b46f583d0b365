#include "kernels/beams/push_beams.hpp"
#include "kernels/jets/push_jets.hpp"
#include "kernels/schedule/block.hpp"
#include "kernels/solvers/cyclic_reduction.hpp"
#include "launcher.hpp"

#include <algorithm>

namespace aqwake::solver {

using namespace kernels;

namespace split {

/// No team is larger, which tells the compiler how many registers a thread may have.
constexpr int team_threads = 256;
using Policy = Kokkos::TeamPolicy<Space, Kokkos::LaunchBounds<team_threads, 1>>;
using Member = Policy::member_type;
using Team = Crew<Member>;

/// A team for each lane and part of its jets, with a thread to a jet.
template <class Model, bool advanced>
struct HotPush {
  Workspace all;
  int slot;
  PushMode mode;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const int parts = static_cast<int>(all.parts.extent(0));
    const int part = member.league_rank() % parts;
    const Lane lane(all, member.league_rank() / parts, slot);
    if (!lane.in_window()) {
      return;
    }
    const Team team{member};
    auto* scratch =
        static_cast<JetReal*>(member.team_scratch(0).get_shmem(std::size_t{ScratchGrid::bytes}));
    const ScratchGrid grid(grid_of(lane, part), scratch,
                           all.parts(part).middle_node - ScratchGrid::window / 2);
    grid.clear(team);
    JetPush<Model, advanced, Team>(lane, part, mode)(team, grid);
    grid.flush(team);
  }
};

/// Room for each lane's cyclic reductions.
struct Work {
  Array<ReducedRow<double>**> real;
  Array<ReducedRow<Complex>**> complex;
};

/// A team for each lane, as in the kernels that follow.
struct HotOpenBlock {
  Workspace all;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    open_block(Team{member}, Lane(all, member.league_rank(), 0));
  }
};

/// Closes the layer before `slot` and opens that one, where the block has them.
struct HotTurnLayer {
  Workspace all;
  Work work;
  int slot;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const Team team{member};
    if (const Lane last(all, member.league_rank(), slot - 1); slot > 0 && last.in_window()) {
      close_layer(team, last);
    }
    const Lane lane(all, member.league_rank(), slot);
    if (slot == block_layers || !lane.in_window()) {
      return;
    }
    if (all.physics.envelope) {
      envelope::assemble(team, lane);
      const Stencil stencil = lane.stencil(Table::scalar_below);
      for (int k = 0; lane.step.index > 0 && k < lane.envelopes(); ++k) {
        solve_by_cyclic_reduction(team, lane.nodes, stencil.below,
                                  lane.envelope(k, EnvelopeRow::diagonal), stencil.above,
                                  lane.envelope(k, EnvelopeRow::a), &work.complex(lane.id, 0));
      }
    }
    open_layer(team, lane);
  }
};

struct HotSolveLayer {
  Workspace all;
  Work work;
  int slot;
  bool last_pass;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    const Team team{member};
    const Lane lane(all, member.league_rank(), slot);
    if (!lane.in_window()) {
      return;
    }
    assemble_layer(team, lane, last_pass);
    for_each_system(all.physics, [&](const System& system) {
      const Stencil stencil = lane.stencil(system.stencil);
      solve_by_cyclic_reduction(team, lane.nodes, stencil.below, lane[system.diagonal],
                                stencil.above, lane[system.solution], &work.real(lane.id, 0));
    });
    finish_layer(team, lane, last_pass);
  }
};

template <Geometry geometry, bool full>
struct HotPushBeams {
  Workspace all;

  KOKKOS_INLINE_FUNCTION void operator()(const Member& member) const {
    push_beams<geometry, full>(Team{member}, Lane(all, member.league_rank(), 0));
  }
};

class SplitLauncher : public Launcher {
public:
  explicit SplitLauncher(const Workspace& all)
      : all_(all), work_{Array<ReducedRow<double>**>("reduction", all.cursors.extent(0),
                                                     2 * all.mesh.nodes),
                         Array<ReducedRow<Complex>**>("complex_reduction", all.cursors.extent(0),
                                                      all.physics.envelope ? 2 * all.mesh.nodes
                                                                           : 0)} {}

  void advance(int active) override {
    // Timing a kernel means waiting for it, so a GPU does it for few blocks.
    timed_ = on_host || blocks_++ % 64 == 0;
    watch_ = {};
    launch("open_block", active, HotOpenBlock{all_}, shares_.beams);
    launch("turn_layer", active, HotTurnLayer{all_, work_, 0}, shares_.fields);
    const bool paper = all_.physics.paper;
    for (int slot = 0; slot < block_layers; ++slot) {
      for (int left = passes(all_.physics); left > 0; --left) {
        push(active, slot, {!paper, true});
        launch("solve_layer", active, HotSolveLayer{all_, work_, slot, left == 1}, shares_.fields);
      }
      if (paper) {
        push(active, slot, {true, false});
      }
      launch("turn_layer", active, HotTurnLayer{all_, work_, slot + 1}, shares_.fields);
    }
    if (all_.beams.extent(0) > 0) {
      with_beam_model(all_.physics, [&](auto geometry, auto full) {
        launch("push_beams", active,
               HotPushBeams<decltype(geometry)::value, decltype(full)::value>{all_}, shares_.beams);
      });
    }
  }

  PhaseTimes shares() const override { return shares_; }

private:
  template <class Kernel>
  void launch(const char* label, int teams, const Kernel& kernel, double& seconds,
              std::size_t scratch_bytes = 0) {
    if (teams == 0) {
      return;
    }
    Policy policy(teams, on_host ? std::min(Space().concurrency(), 4) : team_threads);
    if (scratch_bytes > 0) {
      policy.set_scratch_size(0, Kokkos::PerTeam(scratch_bytes));
    }
    Kokkos::parallel_for(label, policy, kernel);
    if (timed_) {
      Kokkos::fence();
      watch_.lap(seconds);
    }
  }

  void push(int active, int slot, PushMode mode) {
    with_jet_model(all_.physics, [&](auto model, auto advanced) {
      launch("push_jets", active * static_cast<int>(all_.parts.extent(0)),
             HotPush<decltype(model), decltype(advanced)::value>{all_, slot, mode}, shares_.jets,
             ScratchGrid::bytes + 64);
    });
  }

  const Workspace& all_;
  Work work_;
  PhaseTimes shares_;
  Stopwatch watch_;
  bool timed_ = false;
  long blocks_ = 0;
};

} // namespace split

Division split_division(int tiles) {
  // Four jets to a thread; a lane to each multiprocessor of a large GPU.
  constexpr int part_tiles = 4 * split::team_threads / tile_jets;
  return {on_host ? 8 : 128, std::max((tiles + part_tiles - 1) / part_tiles, 1), true};
}

std::unique_ptr<Launcher> make_split_launcher(const Workspace& all) {
  return std::make_unique<split::SplitLauncher>(all);
}

} // namespace aqwake::solver
