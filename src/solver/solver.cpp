#include "solver.hpp"

#include "assembly.hpp"
#include "solver/device/shared_gpu.hpp"
#include "solver/pipeline/output_forwarder.hpp"
#include "solver/pipeline/planes.hpp"
#include "solver/storage/restart.hpp"
#include "state/tilted_steps.hpp"

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <deque>
#include <numeric>
#include <optional>
#include <utility>

namespace aqwake::solver {
namespace {

/// Adds a stretch of the host's time to `seconds`, and names it for Kokkos' profiling tools unless
/// other runs share them.
class Region {
public:
  Region(const char* name, double& seconds) : seconds_(seconds) {
    if (!is_member()) {
      Kokkos::Profiling::pushRegion(name);
    }
  }
  ~Region() {
    if (!is_member()) {
      Kokkos::Profiling::popRegion();
    }
    watch_.lap(seconds_);
  }
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

private:
  double& seconds_;
  Stopwatch watch_;
};

using Occasion = Courier::Occasion;

} // namespace

/// Layer n of step m needs the same layer of step m − 1 and nothing behind it. So consecutive steps
/// run at once as lanes, each a block behind the one before, and a lane that reaches the slab's end
/// takes the next step. No two are in one block, so the history is updated in place, and it passes
/// from lane to lane through the cache.
class Solver::Wavefront {
public:
  Wavefront(const state::Problem& problem, SlabLink& link, const Tuning& tuning,
            const FieldReducer* reducer)
      : problem_(problem), link_(link), reducer_(reducer),
        slab_(balanced_slab(problem, link.slab(), link.slabs())),
        division_(divide(problem, slab_, tuning)), data_(problem, slab_, division_),
        modules_(make_modules(data_)), starter_(make_starter(data_)), reporter_(data_, modules_),
        executor_(make_executor(data_.storage, division_, tuning)), notes_(division_.lanes),
        idle_(division_.lanes) {
    std::iota(idle_.begin(), idle_.end(), 0);
    if (problem.model.tilt > 0) {
      planes_.emplace(data_, modules_, reporter_);
    }
  }

  void advance(Observer& observer, const std::function<bool(int)>& may_start) {
    std::optional<ParticleHolder> holder;
    Observer& viewer = planes_ ? holder.emplace(planes_->reports, observer) : observer;
    const Courier::Service service(courier());
    const Attendance attendance;
    bool admitting = true;
    while (admitting || !active_.empty()) {
      if (admitting && !idle_.empty()) {
        admitting = admit(viewer, may_start);
      }
      if (slab_.blocks() > 0 && !active_.empty()) {
        advance_blocks(viewer);
      }
      if (!active_.empty() && active_.front().block == slab_.end_block) {
        complete(observer);
      }
    }
    courier().settle();
    if (!link_.last()) {
      link_.send({});
    }
  }

  void save(StateSink* sink) { save_state(data_, planes_ ? &*planes_ : nullptr, link_, sink); }

  void restore(const StateSource& source, int step) {
    restore_state(data_, planes_ ? &*planes_ : nullptr, link_, source);
    for (next_step_ = 0; next_step() < step;) {
      ++next_step_;
    }
  }

  PhaseTimes times() const {
    PhaseTimes times = executor_->shares();
    const double sampled = times.jets + times.fields + times.tridiagonal + times.beams;
    for (double* phase : {&times.jets, &times.fields, &times.tridiagonal, &times.beams}) {
      *phase *= sampled > 0 ? kernel_seconds_ / sampled : 0;
    }
    times.observers = host_seconds_;
    times.waiting = waiting_seconds_;
    return times;
  }

  int next_step() const { return state::planes_after(problem_, next_step_); }
  int lanes() const { return division_.lanes; }

  double layer_bytes() const {
    double bytes = 0;
    for (const kernels::Life life : {kernels::Life::along_xi, kernels::Life::along_s}) {
      for (const kernels::ArrayEntry& entry : data_.storage.entries(life)) {
        bytes += entry.bytes;
      }
    }
    return bytes;
  }

private:
  Courier& courier() const { return data_.storage.courier(); }

  /// A run can halt only after a step that completes a plane.
  bool goes_on(const std::function<bool(int)>& may_start) const {
    if (next_step_ == static_cast<int>(problem_.sweeps().size())) {
      return false;
    }
    bool agreed = true;
    const int from = next_step_ > 0 ? state::planes_after(problem_, next_step_ - 1) + 1 : 0;
    for (int plane = from; may_start && agreed && plane <= next_step(); ++plane) {
      agreed = may_start(plane);
    }
    return agreed;
  }

  /// A tilted step records what any plane needs of it.
  state::Step with_outputs(state::Step step) const {
    if (planes_) {
      const auto [first, end] = state::open_planes(problem_, step.index);
      for (int plane = first; plane < end; ++plane) {
        step.output |= problem_.steps[plane].output;
        step.show_fields |= problem_.steps[plane].show_fields;
        step.show_particles |= plane < step.end_plane && problem_.steps[plane].show_particles;
      }
    }
    return step;
  }

  /// Starts the next step, if there is to be one. An empty message says that there is not.
  bool admit(Observer& observer, const std::function<bool(int)>& may_start) {
    Message message;
    if (!link_.first()) {
      const Region region("aqwake::wait", waiting_seconds_);
      message = link_.receive();
    }
    const bool more = link_.first() ? goes_on(may_start) : !message.empty();
    if (!more) {
      return false;
    }
    const Region region("aqwake::start_step", host_seconds_);
    const int lane = idle_.front();
    const state::Step step = with_outputs(problem_.sweeps()[next_step_++]);
    std::vector<Particles> arrivals;
    notes_[lane].clear();
    if (link_.first()) {
      clear_lane(data_.storage, lane);
      starter_->start(lane, step);
      for (const auto& module : modules_) {
        module->start_lane(lane, step);
      }
    } else {
      MessageReader reader(message);
      unpack_lane(data_.storage, lane, reader);
      for (std::size_t beam = 0; beam < data_.pools.size(); ++beam) {
        arrivals.push_back(reader.get_vector<state::BeamParticle>());
      }
      notes_[lane] = reader.get_vector<std::byte>();
    }
    if (link_.last()) {
      replay(std::exchange(notes_[lane], {}), problem_.steps, observer);
    }
    data_.pools.admit(lane, arrivals, active_);
    active_.push_back({lane, slab_.first_block, step});
    idle_.pop_front();
    return true;
  }

  void advance_blocks(Observer& observer) {
    {
      const Region region("aqwake::solve_blocks", kernel_seconds_);
      if constexpr (on_host) {
        upload(slice(data_.storage.core().cursors), active_);
      }
      courier().open_block();
      for (const kernels::Cursor& cursor : active_) {
        expect_reads(cursor);
        starter_->before_block(cursor);
      }
      executor_->advance(active_);
      link_.progress();
      executor_->finish();
    }
    const Region region("aqwake::show_blocks", host_seconds_);
    for (const kernels::Cursor& cursor : active_) {
      OutputForwarder forwarder(notes_[cursor.lane]);
      show(cursor, link_.last() ? observer : forwarder);
    }
    courier().begin(Occasion::block);
    for (kernels::Cursor& cursor : active_) {
      for (const auto& module : modules_) {
        module->after_block(cursor, active_);
      }
      ++cursor.block;
    }
    link_.progress();
  }

  bool shows_fields(const kernels::Cursor& cursor) const {
    return cursor.step.show_fields && reducer_ != nullptr &&
           (!planes_ || planes_->fields.needs(cursor.step, cursor.block));
  }

  void expect_reads(const kernels::Cursor& cursor) const {
    const auto expect = [&](Occasion occasion, bool comes) {
      if (comes) {
        courier().expect(occasion, cursor.lane);
      }
    };
    expect(Occasion::block, true);
    expect(Occasion::fields, shows_fields(cursor));
    expect(Occasion::particles, cursor.step.show_particles);
    expect(Occasion::step_end, cursor.block + 1 == slab_.end_block);
  }

  void show(const kernels::Cursor& cursor, Observer& observer) {
    const auto show_fields = [&](const state::Step& plane, const FieldBlock& block) {
      for (const Excerpt& excerpt : reducer_->reduce(plane, block)) {
        observer.fields(plane, excerpt);
      }
    };
    if (shows_fields(cursor)) {
      courier().begin(Occasion::fields);
      if (!planes_) {
        show_fields(cursor.step, reporter_.fields(cursor.lane, cursor.block));
      } else {
        planes_->fields.take(cursor.step, cursor.block, reporter_.fields(cursor.lane, cursor.block),
                             show_fields);
      }
    }
    if (cursor.step.show_particles) {
      courier().begin(Occasion::particles);
      const std::vector<Particles> beams = data_.pools.shown(cursor.lane, cursor.step.index);
      for (std::size_t beam = 0; beam < beams.size(); ++beam) {
        if (!beams[beam].empty()) {
          observer.particles(problem_.steps[planes_ ? 0 : cursor.step.index],
                             data_.pools.problem_index(beam), beams[beam]);
        }
      }
    }
  }

  void complete(Observer& observer) {
    Message message = end_step(observer);
    if (!link_.last()) {
      const Region region("aqwake::wait", waiting_seconds_);
      link_.send(std::move(message));
    }
  }

  /// Returns what the slab behind needs to go on with the earliest step, if there is such a slab.
  Message end_step(Observer& observer) {
    const Region region("aqwake::end_step", host_seconds_);
    courier().begin(Occasion::step_end);
    const kernels::Cursor cursor = active_.front();
    active_.erase(active_.begin());
    idle_.push_back(cursor.lane);
    const std::vector<Particles> leavers = data_.pools.leavers(cursor.lane);
    if (link_.last()) {
      planes_
          ? planes_->reports.take_step(cursor.lane, cursor.step, leavers, observer)
          : observer.step_done(cursor.step, reporter_.report(cursor.lane, cursor.step, leavers));
      return {};
    }
    Message message;
    pack_lane(data_.storage, cursor.lane, message);
    for (const Particles& beam : leavers) {
      put(message, beam);
    }
    put(message, std::exchange(notes_[cursor.lane], {}));
    return message;
  }

  const state::Problem& problem_;
  SlabLink& link_;
  const FieldReducer* reducer_;
  state::Slab slab_;
  Division division_;
  SlabData data_;
  Modules modules_;
  std::unique_ptr<LaneStarter> starter_;
  Reporter reporter_;
  std::unique_ptr<Executor> executor_;
  std::optional<Planes> planes_;

  std::vector<Message> notes_;          ///< for each lane, what the observer has yet to see
  std::deque<int> idle_;                ///< lanes
  std::vector<kernels::Cursor> active_; ///< the earliest step first
  int next_step_ = 0;                   ///< among the sweeps

  double kernel_seconds_ = 0, host_seconds_ = 0, waiting_seconds_ = 0;
};

Solver::Solver(const state::Problem& problem, SlabLink& link, const Tuning& tuning,
               const FieldReducer* reducer)
    : wavefront_(std::make_unique<Wavefront>(problem, link, tuning, reducer)) {}
Solver::~Solver() = default;

int Solver::next_step() const { return wavefront_->next_step(); }
void Solver::advance(Observer& observer, const std::function<bool(int)>& may_start) {
  wavefront_->advance(observer, may_start);
}
void Solver::save(StateSink* sink) { wavefront_->save(sink); }
void Solver::restore(const StateSource& source, int step) { wavefront_->restore(source, step); }
PhaseTimes Solver::times() const { return wavefront_->times(); }
int Solver::lanes() const { return wavefront_->lanes(); }
double Solver::layer_bytes() const { return wavefront_->layer_bytes(); }

} // namespace aqwake::solver
