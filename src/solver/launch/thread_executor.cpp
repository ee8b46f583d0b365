#include "batched_solver.hpp"
#include "executor.hpp"
#include "kernels/schedule/stages.hpp"
#include "serial_kernels.hpp"
#include "team_trial.hpp"

#include <algorithm>
#include <utility>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// The lanes of one thread, whose equations fill a vector register. More would not fit its cache.
constexpr int pack_lanes = 4;
using Policy = Kokkos::TeamPolicy<>;

struct alignas(64) PackScratch {
  BatchedSolver<pack_lanes> solver;
  PhaseTimes times;
  double waited = 0; ///< seconds at the barriers of its team, in this launch
};

/// Up to `pack_lanes` lanes going through their blocks side by side. The whole team pushes their
/// jets and its first thread does the rest; a team is larger than one only if lanes are scarce.
class Pack {
public:
  Pack(const Workspace& workspace, serial::Push push, const Policy::member_type& team,
       PackScratch& scratch)
      : workspace_(workspace), push_(push), team_(team), scratch_(scratch),
        leads_(team.team_rank() == 0) {}

  /// A lane runs its tasks back to back, while its arrays are in the cache, up to the next
  /// equations. Those are solved for all lanes at once.
  void advance(int first_cursor, int stride, int active) {
    const int end_cursor = std::min(active, first_cursor + pack_lanes * stride);
    const Task* const end = workspace_.tasks.data + workspace_.tasks.count();
    for (const Task* first = workspace_.tasks.data; first != end;) {
      const Task* last = std::find_if(first, end - 1, [](const Task& task) {
        return domain_of(task.stage) == Domain::equations;
      });
      for (int cursor = first_cursor; cursor < end_cursor; cursor += stride) {
        std::for_each(first, last + 1, [&](const Task& task) { run(cursor, task); });
      }
      if (leads_) {
        enter(&PhaseTimes::tridiagonal);
        scratch_.solver.finish();
      }
      first = last + 1;
    }
    enter(nullptr);
  }

private:
  using Phase = double PhaseTimes::*;

  void run(int cursor, const Task& task) {
    const Lane lane(workspace_.core, cursor, task.slot);
    const Domain domain = domain_of(task.stage);
    if (!takes_part(lane, task.stage) || (!leads_ && domain != Domain::jets)) {
      return;
    }
    switch (domain) {
    case Domain::nodes:
      enter(task.stage == Stage::open_block ? &PhaseTimes::beams : &PhaseTimes::fields);
      serial::run_node_stage(workspace_.modules, lane, task);
      break;
    case Domain::equations:
      solve_equations(scratch_.solver, workspace_.modules, lane, task.stage);
      break;
    case Domain::jets:
      enter(&PhaseTimes::jets);
      push_jets(lane, task.push);
      break;
    case Domain::plasma_particles:
      enter(&PhaseTimes::jets);
      serial::move_particles(workspace_.modules, lane);
      break;
    case Domain::beam_particles:
      enter(&PhaseTimes::beams);
      serial::push_beams(workspace_.modules, lane);
      break;
    }
  }

  void push_jets(const Lane& lane, PushMode mode) const {
    meet();
    for (int part = team_.team_rank(); part < lane.all.jets.parts.count();
         part += team_.team_size()) {
      push_(lane, part, mode);
    }
    meet();
  }

  void meet() const {
    if (team_.team_size() > 1) {
      Stopwatch watch;
      team_.team_barrier();
      if (leads_) {
        watch.lap(scratch_.waited);
      }
    }
  }

  /// Counts the time so far to the phase that ends.
  void enter(Phase phase) {
    if (leads_ && phase != phase_) {
      watch_.lap(scratch_.times.*(phase_ ? phase_ : phase));
      phase_ = phase;
    }
  }

  const Workspace& workspace_;
  serial::Push push_;
  const Policy::member_type& team_;
  PackScratch& scratch_;
  bool leads_;
  Stopwatch watch_;
  Phase phase_ = nullptr;
};

class ThreadExecutor : public Executor {
public:
  ThreadExecutor(const Storage& storage, const Division& division)
      : workspace_(storage.workspace()), push_(serial::push_for(storage.core().physics)),
        threads_(Kokkos::DefaultExecutionSpace().concurrency()), parts_(division.parts),
        scratch_(threads_) {}

  void advance(const std::vector<Cursor>& cursors) override {
    const auto active = static_cast<int>(cursors.size());
    // Neighbouring lanes cost about the same, so they go to different threads.
    const int team_size = trial_.allows_teams() ? std::clamp(threads_ / active, 1, parts_) : 1;
    Stopwatch watch;
    const int packs = std::min(active, threads_ / team_size);
    Kokkos::parallel_for("aqwake::advance_blocks", Policy(packs, team_size),
                         [this, packs, active](const Policy::member_type& team) {
                           Pack pack(workspace_, push_, team, scratch_[team.league_rank()]);
                           for (int first = team.league_rank(); first < active;
                                first += packs * pack_lanes) {
                             pack.advance(first, packs, active);
                           }
                         });
    if (team_size > 1) {
      double seconds = 0, waited = 0;
      watch.lap(seconds);
      for (PackScratch& scratch : scratch_) {
        waited = std::max(waited, std::exchange(scratch.waited, 0));
      }
      trial_.judge(waited, seconds);
    }
  }

  PhaseTimes shares() const override {
    PhaseTimes total;
    for (const PackScratch& scratch : scratch_) {
      total.add_kernels(scratch.times);
    }
    return total;
  }

private:
  const Workspace& workspace_;
  serial::Push push_;
  int threads_, parts_;
  std::vector<PackScratch> scratch_;
  TeamTrial trial_;
};

} // namespace

Division thread_division(int steps, int threads) {
  // The parts set the order of the deposit's sum, so they may not depend on where a run resumes.
  // Each costs a pass over the nodes on one thread, which limits their use.
  constexpr int most_parts = 8;
  return {pack_lanes * threads, std::clamp(threads / steps, 1, most_parts), false};
}

std::unique_ptr<Executor> make_thread_executor(const Storage& storage, const Division& division) {
  return std::make_unique<ThreadExecutor>(storage, division);
}

} // namespace aqwake::solver
