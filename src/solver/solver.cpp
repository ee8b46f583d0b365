#include "solver.hpp"

#include "solver/launch/launcher.hpp"
#include "solver/pipeline/output_forwarder.hpp"
#include "solver/pipeline/report.hpp"
#include "solver/storage/lane_state.hpp"
#include "solver/storage/restart.hpp"
#include "solver/storage/transfer.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

namespace aqwake::solver {
namespace {

bool is_fused(const Tuning& tuning) {
  if (tuning.shape == LaunchShape::fused && !on_host) {
    throw InputError("the fused launch shape is for CPUs; leave it to be chosen, or ask for split");
  }
  return on_host && tuning.shape != LaunchShape::split;
}

Division divide(const state::Problem& problem, const JetOrder& order, const Slab& slab,
                const Tuning& tuning) {
  const int steps = static_cast<int>(problem.steps.size());
  Division division = split_division(order.tiles());
  if constexpr (on_host) {
    if (is_fused(tuning)) {
      division = fused_division(steps, kernels::Space().concurrency());
    }
  }
  const int wanted = tuning.lanes > 0 ? tuning.lanes : division.lanes;
  division.lanes = std::max(std::min({wanted, steps, slab.blocks()}), 1);
  return division;
}

std::unique_ptr<Launcher> make_launcher(const kernels::Workspace& all, const Division& division,
                                        const Tuning& tuning) {
  const bool fused = is_fused(tuning);
  if constexpr (on_host) {
    if (fused) {
      return make_fused_launcher(all, division);
    }
  }
  return make_split_launcher(all);
}

} // namespace

/// Layer n of step m needs the same layer of step m − 1 and nothing behind it. So consecutive steps
/// run at once as lanes, each a block behind the one before, and a lane that reaches the slab's end
/// takes the next step. No two are in one block, so the history is updated in place, and it passes
/// from lane to lane through the cache.
class Solver::Wavefront {
public:
  Wavefront(const state::Problem& problem, SlabLink& link, const Tuning& tuning)
      : problem_(problem), link_(link), order_(problem),
        slab_(balanced_slab(problem, link.slab(), link.slabs())),
        division_(divide(problem, order_, slab_, tuning)),
        all_(allocate_workspace(problem, order_, slab_, division_)), pools_(all_, problem, slab_),
        starter_(problem, order_), reporter_(all_, problem, order_, pools_),
        launcher_(make_launcher(all_, division_, tuning)), notes_(division_.lanes),
        idle_(division_.lanes) {
    std::iota(idle_.begin(), idle_.end(), 0);
  }

  void advance(Observer& observer, const std::function<bool(int)>& may_start) {
    watch_ = {};
    bool admitting = true;
    while (admitting || !active_.empty()) {
      if (admitting && !idle_.empty()) {
        admitting = admit(observer, may_start);
      }
      if (slab_.blocks() > 0 && !active_.empty()) {
        advance_blocks(observer);
      }
      if (!active_.empty() && active_.front().block == slab_.end_block) {
        complete(observer);
      }
    }
    if (!link_.last()) {
      link_.send({});
    }
  }

  void save(StateSink* sink) { save_state({all_, problem_, order_, pools_}, link_, sink); }

  void restore(const StateSource& source, int step) {
    restore_state({all_, problem_, order_, pools_}, source);
    next_step_ = step;
  }

  PhaseTimes times() const {
    PhaseTimes times = launcher_->shares();
    const double sampled = times.jets + times.fields + times.tridiagonal + times.beams;
    for (double* phase : {&times.jets, &times.fields, &times.tridiagonal, &times.beams}) {
      *phase *= sampled > 0 ? kernel_seconds_ / sampled : 0;
    }
    times.observers = host_seconds_;
    times.waiting = waiting_seconds_;
    return times;
  }

  int next_step() const { return next_step_; }
  int lanes() const { return division_.lanes; }

private:
  /// Starts the next step, if there is to be one. An empty message says that there is not.
  bool admit(Observer& observer, const std::function<bool(int)>& may_start) {
    const int lane = idle_.front();
    std::vector<Particles> arrivals;
    notes_[lane].clear();
    if (link_.first()) {
      if (next_step_ == static_cast<int>(problem_.steps.size()) ||
          (may_start && !may_start(next_step_))) {
        return false;
      }
      starter_.start(all_, lane, problem_.steps[next_step_]);
    } else {
      const Message message = link_.receive();
      watch_.lap(waiting_seconds_);
      if (message.empty()) {
        return false;
      }
      MessageReader reader(message);
      unpack_lane(all_, lane, reader);
      for (std::size_t beam = 0; beam < pools_.size(); ++beam) {
        arrivals.push_back(reader.get_vector<state::BeamParticle>());
      }
      notes_[lane] = reader.get_vector<std::byte>();
    }
    const state::Step& step = problem_.steps[next_step_++];
    if (link_.last()) {
      replay(std::exchange(notes_[lane], {}), step, observer);
    }
    pools_.admit(lane, arrivals, active_);
    active_.push_back({lane, slab_.first_block, step});
    idle_.pop_front();
    watch_.lap(host_seconds_);
    return true;
  }

  void advance_blocks(Observer& observer) {
    upload(part(whole(all_.cursors), 0, active_.size()), active_.data());
    launcher_->advance(static_cast<int>(active_.size()));
    Kokkos::fence();
    watch_.lap(kernel_seconds_);
    for (const kernels::Cursor& cursor : active_) {
      OutputForwarder forwarder(notes_[cursor.lane]);
      show(cursor, link_.last() ? observer : forwarder);
    }
    for (kernels::Cursor& cursor : active_) {
      if (all_.physics.trapping) {
        pools_.adopt(cursor, active_);
      }
      ++cursor.block;
    }
    link_.progress();
    watch_.lap(host_seconds_);
  }

  void show(const kernels::Cursor& cursor, Observer& observer) {
    if (cursor.step.show_fields) {
      observer.fields(cursor.step, reporter_.fields(cursor.lane, cursor.block));
    }
    if (cursor.step.show_particles) {
      const std::vector<Particles> beams = pools_.shown(cursor.lane, cursor.step.index);
      for (std::size_t beam = 0; beam < beams.size(); ++beam) {
        if (!beams[beam].empty()) {
          observer.particles(cursor.step, pools_.problem_index(beam), beams[beam]);
        }
      }
    }
  }

  void complete(Observer& observer) {
    const kernels::Cursor cursor = active_.front();
    active_.erase(active_.begin());
    idle_.push_back(cursor.lane);
    const std::vector<Particles> leavers = pools_.leavers(cursor.lane);
    if (link_.last()) {
      observer.step_done(cursor.step, reporter_.report(cursor.lane, cursor.step, leavers));
      watch_.lap(host_seconds_);
      return;
    }
    Message message;
    pack_lane(all_, cursor.lane, message);
    for (const Particles& beam : leavers) {
      put(message, beam);
    }
    put(message, std::exchange(notes_[cursor.lane], {}));
    watch_.lap(host_seconds_);
    link_.send(std::move(message));
    watch_.lap(waiting_seconds_);
  }

  const state::Problem& problem_;
  SlabLink& link_;
  JetOrder order_;
  Slab slab_;
  Division division_;
  kernels::Workspace all_;
  BeamPools pools_;
  LaneStarter starter_;
  Reporter reporter_;
  std::unique_ptr<Launcher> launcher_;

  std::vector<Message> notes_;          ///< for each lane, what the observer has yet to see
  std::deque<int> idle_;                ///< lanes
  std::vector<kernels::Cursor> active_; ///< the earliest step first
  int next_step_ = 0;

  Stopwatch watch_;
  double kernel_seconds_ = 0, host_seconds_ = 0, waiting_seconds_ = 0;
};

Solver::Solver(const state::Problem& problem, SlabLink& link, const Tuning& tuning)
    : wavefront_(std::make_unique<Wavefront>(problem, link, tuning)) {}
Solver::~Solver() = default;

int Solver::next_step() const { return wavefront_->next_step(); }
void Solver::advance(Observer& observer, const std::function<bool(int)>& may_start) {
  wavefront_->advance(observer, may_start);
}
void Solver::save(StateSink* sink) { wavefront_->save(sink); }
void Solver::restore(const StateSource& source, int step) { wavefront_->restore(source, step); }
PhaseTimes Solver::times() const { return wavefront_->times(); }
int Solver::lanes() const { return wavefront_->lanes(); }

} // namespace aqwake::solver
