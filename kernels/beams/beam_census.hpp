#pragma once

#include "beam_batch.hpp"
#include "beam_sums.hpp"

namespace aqwake::kernels {

/// Counts one beam's particles in one block into the lane's tallies and snapshots.
///
/// Beams are reported on planes of z. Without a tilt that is the step itself. With one, a particle
/// is counted on each plane that it will cross before the next step, by pushing a copy there.
template <class Worker, class Batch>
class BeamCensus {
public:
  KOKKOS_FORCEINLINE_FUNCTION BeamCensus(const Lane& lane, int beam)
      : lane_(lane), beams_(lane.all.beams), beam_(beam), sums_(beams_.moving(beam)),
        plane_(lane.step.first_plane) {}

  /// Marks a place of the pool as showing no particle.
  KOKKOS_FORCEINLINE_FUNCTION void hide(int place) const {
    for (auto k = static_cast<std::size_t>(place); k < beams_.snapshot.extents[0];
         k += beams_.pool.extents[0]) {
      beams_.snapshot(k).flight = Flight::stopped;
    }
  }

  /// Of a synchronised batch, from `count` places of the pool. With a tilt it moves the batch.
  KOKKOS_FORCEINLINE_FUNCTION void take(Batch& batch, const int* places, int count) {
    bool due[width] = {};
    if (lane_.all.physics.tilt == 0) {
      for (int i = 0; i < count; ++i) {
        due[i] = batch.starts(beams_.pool(places[i]));
      }
      add(batch, places, count, due, {0, lane_.step.show_particles ? 0 : -1, lane_.step.in_drift});
      return;
    }
    double reach[width] = {};
    int first = lane_.step.end_plane;
    for (int i = 0; i < count; ++i) {
      const BeamParticle& p = beams_.pool(places[i]);
      reach[i] = batch.starts(p) ? lane_.all.physics.z_at(lane_.step.s_next, p.zeta) : -HUGE_VAL;
      first = batch.starts(p) ? at_most(first, int{p.next_plane}) : first;
    }
    double furthest = -HUGE_VAL;
    for (int i = 0; i < count; ++i) {
      furthest = at_least(furthest, reach[i]);
    }
    first = at_least(first, lane_.step.first_plane);
    for (int plane = first; plane < lane_.step.end_plane && beams_.planes(plane).z < furthest;
         ++plane) {
      const double z = beams_.planes(plane).z;
      double distances[width] = {};
      for (int i = 0; i < count; ++i) {
        BeamParticle& p = beams_.pool(places[i]);
        due[i] = p.next_plane <= plane && z < reach[i];
        // One that waits lies on its plane, whatever the rounding of its z.
        const bool there = p.flight == Flight::waiting && plane == beams_.moving(beam_).first_plane;
        distances[i] = due[i] && !there ? at_least(z - batch.z(i), 0.0) : 0;
        p.next_plane = due[i] ? plane + 1 : p.next_plane;
      }
      if (plane > first) {
        batch.gather_anew();
      }
      batch.look_ahead(distances);
      turn_to(plane);
      add(batch, places, count, due, beams_.planes(plane));
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void flush() {
    add_to_tallies(sums_);
    sums_.clear();
  }

private:
  static constexpr int width = beam_batch_width<Worker>;
  static constexpr int columns = Worker::alone ? 8 : 1;

  KOKKOS_FORCEINLINE_FUNCTION void add_to_tallies(const BeamSums<columns>& sums) const {
    for (int k = 0; k < BeamSums<columns>::count; ++k) {
      if (const double total = sums.total(k); total != 0) {
        Worker::add(beams_.tallies(lane_.id, beam_, plane_ - lane_.step.first_plane, k), total);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void add_carried(const Batch& batch, int count,
                                               const double* weights) const {
    for (int k = 0; beams_.moving(beam_).carries && k < 3; ++k) {
      double total = 0;
      for (int i = 0; i < count; ++i) {
        total += weights[i] * batch.carried(i)[k];
      }
      Worker::add(beams_.tallies(lane_.id, beam_, plane_ - lane_.step.first_plane,
                                 static_cast<int>(BeamTally::carried) + k),
                  total);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void turn_to(int plane) {
    if (plane != plane_) {
      flush();
      plane_ = plane;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(const Batch& batch, const int* places, int count,
                                       const bool* due, const Plane& plane) {
    const int snapshot = plane.snapshot;
    const bool unwalled = plane.in_drift;
    const double least_gamma = beams_.moving(beam_).least_gamma;
    double weights[width] = {};
    bool counts[width] = {};
    for (int i = 0; i < count; ++i) {
      const BeamParticle& p = beams_.pool(places[i]);
      counts[i] = due[i] && is_counted(p, batch.momentum(i).gamma, least_gamma);
      weights[i] = counts[i] ? p.weight : 0;
    }
    for (int first = 0; first < count; first += columns) {
      vector_for(columns, [&](int k) {
        const int i = first + k;
        const double inside = (int{unwalled} | int{batch.inside(i)}) != 0 ? weights[i] : 0;
        sums_.add(k, BeamTally::outside, weights[i] - inside);
        sums_.add_to_all(k, batch.position(i), batch.momentum(i), inside);
        weights[i] = inside;
      });
    }
    if constexpr (!Worker::alone && Batch::fills_registers) {
      flush();
    }
    if constexpr (Batch::escorted) {
      add_carried(batch, count, weights);
    }
    for (int first = 0; sums_.has_core() && first < count; first += columns) {
      if constexpr (Worker::alone) {
        vector_for(columns, [&](int k) {
          const int i = first + k;
          sums_.add_to_core(k, batch.position(i), batch.momentum(i), weights[i]);
        });
      } else {
        // A GPU thread has no registers to keep these sums too.
        BeamSums<columns> core(beams_.moving(beam_));
        core.add_to_core(0, batch.position(0), batch.momentum(0), weights[0]);
        add_to_tallies(core);
      }
    }
    for (int i = 0; snapshot >= 0 && i < count; ++i) {
      if (counts[i]) {
        BeamParticle& shown = beams_.snapshot(snapshot * beams_.pool.extents[0] + places[i]);
        shown = beams_.pool(places[i]);
        batch.store(i, shown);
        shown.flight = Flight::arrived;
      }
    }
  }

  const Lane& lane_;
  const BeamArrays& beams_;
  int beam_;
  BeamSums<columns> sums_;
  int plane_;
};

/// Adds up what drag takes from a thread's particles, each to the plane that it was last counted
/// on.
template <class Worker>
struct DragTally {
  const Lane& lane;
  int beam, plane = 0;
  double total = 0;

  KOKKOS_FORCEINLINE_FUNCTION void add(const BeamParticle& p, double loss) {
    if (const int own = at_least(p.next_plane - 1 - lane.step.first_plane, 0); own != plane) {
      flush();
      plane = own;
    }
    total += p.weight * loss;
  }
  KOKKOS_FORCEINLINE_FUNCTION void flush() {
    if (total != 0) {
      Worker::add(
          lane.all.beams.tallies(lane.id, beam, plane, static_cast<int>(BeamTally::drag_loss)),
          total);
    }
    total = 0;
  }
};

} // namespace aqwake::kernels
