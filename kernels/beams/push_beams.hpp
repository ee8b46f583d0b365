#pragma once

#include "beam_batch.hpp"
#include "beam_sums.hpp"

namespace aqwake::kernels {

/// One beam in one block.
template <Geometry geometry, bool full, class Worker>
class BeamPush {
public:
  KOKKOS_INLINE_FUNCTION BeamPush(const Worker& worker, const Lane& lane, int beam)
      : worker_(worker), lane_(lane), beam_(beam), batch_(lane, beam) {}

  KOKKOS_INLINE_FUNCTION void operator()() {
    int own_leavers = 0;
    if constexpr (Worker::alone) {
      own_leavers = sweep<true, true>();
    } else {
      // A GPU thread has no registers for the sums and the push at once.
      sweep<true, false>();
      own_leavers = sweep<false, true>();
    }
    // Each thread gets one index of a range as long as the team.
    const auto leavers =
        static_cast<int>(worker_.sum(worker_.size(), [&](int) { return own_leavers; }));
    close_span(worker_, lane_, beam_, leavers,
               [&](const BeamParticle& p) { return batch_.leaves(p); });
  }

private:
  static constexpr int width = beam_batch_width<Worker>;
  static constexpr int columns = Worker::alone ? 8 : 1;

  /// Returns how many of this thread's particles leave the block.
  template <bool observes, bool advances>
  KOKKOS_FORCEINLINE_FUNCTION int sweep() {
    const Workspace& all = lane_.all;
    const PoolSpan span = all.spans(lane_.id, beam_);
    BeamSums<columns> sums(all.beams(beam_));
    int leavers = 0;
    for (int next = span.begin + worker_.rank(); next < span.end;) {
      int places[width];
      int count = 0;
      for (; count < width && next < span.end; next += worker_.size()) {
        if (observes && lane_.step.show_particles) {
          all.snapshot(next).flight = Flight::stopped; // unless it stands at this step
        }
        if (batch_.concerns(all.pool(next))) {
          places[count++] = next;
        } else {
          leavers += int{batch_.leaves(all.pool(next))};
        }
      }
      if (count == 0) {
        break;
      }
      for (int i = 0; i < width; ++i) {
        batch_.load(i, all.pool(places[i < count ? i : 0]));
      }
      batch_.synchronise();
      if constexpr (observes) {
        observe(places, count, sums);
      }
      if constexpr (advances) {
        batch_.advance();
      }
      for (int i = 0; i < count; ++i) {
        BeamParticle& p = all.pool(places[i]);
        const double radiated = batch_.store(i, p);
        if constexpr (full) {
          sums.add(0, BeamTally::radiated, p.weight * radiated);
        }
        leavers += int{batch_.leaves(p)};
      }
    }
    for (int k = 0; k < count_of<BeamTally>; ++k) {
      if (const double total = sums.total(k); total != 0) {
        Worker::add(all.beam_tallies(lane_.id, beam_, k), total);
      }
    }
    return leavers;
  }

  /// Counts those of the synchronised batch that stand at this step.
  KOKKOS_FORCEINLINE_FUNCTION void observe(const int* places, int count,
                                           BeamSums<columns>& sums) const {
    const Workspace& all = lane_.all;
    double weights[width] = {};
    for (int i = 0; i < count; ++i) {
      const BeamParticle& p = all.pool(places[i]);
      weights[i] = p.flight == Flight::arrived ? p.weight : 0;
    }
    const double wall = all.mesh.wall;
    for (int first = 0; first < count; first += columns) {
      vector_for(columns, [&](int k) {
        const int i = first + k;
        const double inside = batch_.distance(i) < wall ? weights[i] : 0;
        sums.add(k, BeamTally::outside, weights[i] - inside);
        sums.add_to_all(k, batch_.position(i), batch_.momentum(i), inside);
        weights[i] = inside;
      });
    }
    for (int first = 0; sums.has_core() && first < count; first += columns) {
      vector_for(columns, [&](int k) {
        const int i = first + k;
        sums.add_to_core(k, batch_.position(i), batch_.momentum(i), weights[i]);
      });
    }
    for (int i = 0; lane_.step.show_particles && i < count; ++i) {
      if (const BeamParticle& p = all.pool(places[i]); p.flight == Flight::arrived) {
        BeamParticle& shown = all.snapshot(places[i]) = p;
        batch_.store(i, shown);
        shown.flight = Flight::arrived;
      }
    }
  }

  const Worker& worker_;
  const Lane& lane_;
  int beam_;
  BeamBatch<geometry, full, width> batch_;
};

/// Takes the electrons that were trapped in this block to the next step.
template <Geometry geometry, bool full, class Worker>
KOKKOS_INLINE_FUNCTION void push_newborn(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  BeamBatch<geometry, full, 1> batch(lane, static_cast<int>(all.beams.extent(0)) - 1);
  for (int i = worker.rank(); i < all.births(lane.id); i += worker.size()) {
    Birth& birth = all.nursery(lane.id, i);
    BeamParticle& p = birth.particle;
    const double zeta = p.zeta;
    p.zeta += birth.recession * (p.s - lane.step.s);
    batch.load(0, p);
    batch.advance_with_wake(birth.recession);
    batch.store(0, p);
    p.zeta = at_least(p.zeta, zeta);
  }
}

/// Pushes every beam's particles in a block whose layers are solved. `lane` is at its first.
template <Geometry geometry, bool full, class Worker>
KOKKOS_INLINE_FUNCTION void push_beams(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  if (all.physics.trapping) {
    push_newborn<geometry, full>(worker, lane);
  }
  for (int beam = 0; beam < static_cast<int>(all.beams.extent(0)); ++beam) {
    const PoolSpan span = all.spans(lane.id, beam);
    if (span.end > span.begin && lane.step.index >= all.beams(beam).start_step) {
      BeamPush<geometry, full, Worker>(worker, lane, beam)();
    }
  }
}

/// Calls `use(std::integral_constant<Geometry>, std::bool_constant<full>)` for a run's beams.
template <class Use>
void with_beam_model(const Physics& physics, const Use& use) {
  const auto with_geometry = [&](auto full) {
    physics.geometry == Geometry::planar
        ? use(std::integral_constant<Geometry, Geometry::planar>{}, full)
        : use(std::integral_constant<Geometry, Geometry::cylindrical>{}, full);
  };
  physics.third || physics.envelope || physics.radiation ? with_geometry(std::true_type{})
                                                         : with_geometry(std::false_type{});
}

} // namespace aqwake::kernels
