#pragma once

#include "beam_census.hpp"
#include "beam_trace.hpp"

namespace aqwake::kernels {

/// Teams take a block's particles in pieces of this many, so that their sums are the same however
/// many teams there are.
inline constexpr int beam_piece = 2048;

/// A team among those that push one lane's beams. If there are several, `close_spans` must follow.
struct TeamShare {
  int team = 0, teams = 1;
};

/// One beam in one block.
template <Geometry geometry, bool full, class Worker, class Force, class AnyEscort>
class BeamPush {
public:
  template <class AnyLane>
  KOKKOS_INLINE_FUNCTION BeamPush(const Worker& worker, const AnyLane& lane, int beam,
                                  const Force& force, const AnyEscort& escort)
      : worker_(worker), lane_(lane), beam_(beam), batch_(lane, beam, force, escort) {}

  KOKKOS_INLINE_FUNCTION void operator()([[maybe_unused]] TeamShare share) {
    const PoolSpan span = lane_.all.beams.spans(lane_.id, beam_);
    int own_leavers = 0;
    if constexpr (Worker::alone) {
      own_leavers = sweep<true, true>(span.begin, span.end);
    } else {
      const int pieces = (span.end - span.begin - 1) / beam_piece + 1;
      const auto start_of = [&](int team) {
        return span.begin + pieces * team / share.teams * beam_piece;
      };
      const int end = at_most(start_of(share.team + 1), span.end);
      for (int first = start_of(share.team); first < end; first += beam_piece) {
        // A GPU thread has no registers for the sums and the push at once.
        sweep<true, false>(first, at_most(first + beam_piece, end));
        own_leavers += sweep<false, true>(first, at_most(first + beam_piece, end));
        worker_.sync();
      }
      if (share.teams > 1) {
        return;
      }
    }
    // Each thread gets one index of a range as long as the team.
    const auto leavers =
        static_cast<int>(worker_.sum(worker_.size(), [&](int) { return own_leavers; }));
    close_span(worker_, lane_, beam_, leavers,
               [&](const BeamParticle& p) { return batch_.leaves(p); });
  }

private:
  static constexpr int width = beam_batch_width<Worker>;
  using Batch = BeamBatch<geometry, full, width, Force, AnyEscort>;

  /// Over places in the pool. Returns how many of this thread's particles leave the block.
  template <bool observes, bool advances>
  KOKKOS_FORCEINLINE_FUNCTION int sweep(int begin, int end) {
    const CoreArrays& all = lane_.all;
    BeamCensus<Worker, Batch> census(lane_, beam_);
    DragTally<Worker> drag{lane_, beam_};
    const BeamTrace<Worker> trace{lane_};
    const bool traced = lane_.is_traced(beam_);
    int leavers = 0;
    for (int next = begin + worker_.rank(); next < end;) {
      int places[width];
      int count = 0;
      for (; count < width && next < end; next += worker_.size()) {
        if (observes && lane_.step.show_particles) {
          census.hide(next); // unless it is counted
        }
        if (batch_.concerns(all.beams.pool(next))) {
          places[count++] = next;
        } else {
          leavers += int{batch_.leaves(all.beams.pool(next))};
        }
      }
      if (count == 0) {
        break;
      }
      for (int i = 0; i < width; ++i) {
        batch_.load(i, all.beams.pool(places[i < count ? i : 0]));
      }
      batch_.set_count(count);
      if constexpr (!advances) {
        batch_.become_copy();
      }
      batch_.synchronise();
      if constexpr (!advances) {
        census.take(batch_, places, count);
        continue;
      }
      if (observes && all.physics.tilt > 0) {
        Batch copy = batch_;
        copy.become_copy();
        census.take(copy, places, count);
      } else if (observes) {
        census.take(batch_, places, count);
      }
      batch_.advance([&](const double* before) {
        if (traced) {
          trace.passed(batch_, count, before,
                       [&](int i) -> const BeamParticle& { return all.beams.pool(places[i]); });
        }
      });
      for (int i = 0; i < count; ++i) {
        BeamParticle& p = all.beams.pool(places[i]);
        const double drag_loss = batch_.store(i, p);
        if constexpr (full) {
          drag.add(p, drag_loss);
        }
        if (traced) {
          trace.release_if_stopped(p);
        }
        leavers += int{batch_.leaves(p)};
      }
    }
    if constexpr (observes) {
      census.flush();
    }
    drag.flush();
    return leavers;
  }

  const Worker& worker_;
  const Lane& lane_;
  int beam_;
  Batch batch_;
};

KOKKOS_FORCEINLINE_FUNCTION bool is_pushed(const Lane& lane, int beam) {
  const PoolSpan span = lane.all.beams.spans(lane.id, beam);
  return span.end > span.begin && lane.all.beams.moving(beam).pushed.holds(lane.step.index);
}

/// Ends a push that several teams have shared.
template <class Worker>
KOKKOS_INLINE_FUNCTION void close_spans(const Worker& worker, const Lane& lane) {
  const BlockLayers layers(lane);
  const auto leaves = [&](const BeamParticle& p) { return layers.is_left_by(p); };
  for (int beam = 0; beam < lane.all.beams.moving.count(); ++beam) {
    if (is_pushed(lane, beam)) {
      const PoolSpan span = lane.all.beams.spans(lane.id, beam);
      const double leavers = worker.sum(span.end - span.begin, [&](int i) {
        return leaves(lane.all.beams.pool(span.begin + i)) ? 1.0 : 0.0;
      });
      close_span(worker, lane, beam, static_cast<int>(leavers), leaves);
    }
  }
}

/// How much of the equations a run's beams need. Each has all that the one before has.
enum class BeamModel { plain, full, escorted };

/// Pushes every beam's particles in a block whose layers are solved. `lane` is at its first.
template <Geometry geometry, BeamModel model, class Worker, class Modules, class AnyLane>
KOKKOS_INLINE_FUNCTION void push_pooled_beams(const Worker& worker, const Modules& modules,
                                              const AnyLane& lane, TeamShare share = {}) {
  using Force = decltype(modules.beam_force(0));
  for (int beam = 0; beam < lane.all.beams.moving.count(); ++beam) {
    if (!is_pushed(lane, beam)) {
      continue;
    }
    if constexpr (model == BeamModel::escorted) {
      BeamPush<geometry, true, Worker, Force, Escort<Modules>>(
          worker, lane, beam, modules.beam_force(beam), {modules, lane, beam})(share);
    } else {
      BeamPush<geometry, model == BeamModel::full, Worker, Force, NoEscort>(
          worker, lane, beam, modules.beam_force(beam), {})(share);
    }
  }
}

/// With the particles that modules hold.
template <Geometry geometry, BeamModel model, class Worker, class Modules>
KOKKOS_INLINE_FUNCTION void push_beams(const Worker& worker, const Modules& modules,
                                       const Lane& lane, TeamShare share = {}) {
  if (share.team == 0) {
    modules.each([&](const auto& module) {
      module.template push_own_particles<geometry, model != BeamModel::plain>(worker, lane);
    });
  }
  push_pooled_beams<geometry, model>(worker, modules, lane, share);
}

/// Calls `use(geometry, BeamModel)` for a run's beams, with both as compile-time constants.
template <class Use>
void with_beam_model(const Physics& physics, const Use& use) {
  with_geometry(physics.geometry, [&](auto geometry) {
    if (physics.escorts) {
      use(geometry, std::integral_constant<BeamModel, BeamModel::escorted>{});
    } else if (physics.out_of_plane || physics.ponderomotive || physics.beam_forces) {
      use(geometry, std::integral_constant<BeamModel, BeamModel::full>{});
    } else {
      use(geometry, std::integral_constant<BeamModel, BeamModel::plain>{});
    }
  });
}

} // namespace aqwake::kernels
