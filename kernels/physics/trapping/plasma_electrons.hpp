#pragma once

#include "fast_electrons.hpp"
#include "hand_over.hpp"
#include "kernels/beams/beam_batch.hpp"
#include "kernels/beams/beam_trace.hpp"

/// Trapping in the light-front scheme, which needs no criterion. A jet that moves forwards fast
/// gives its flux to a few *fast electrons*, which stay part of the plasma and are pushed inside
/// the sweep. Their motion decides which of them the wake catches. One that gains enough energy
/// joins the last of the moving beams, in whose pool they all lie, and it returns if it loses it.
namespace aqwake::kernels::trapping {

/// The fast electrons of a medium.
template <class Jets>
class PlasmaElectrons : public HandOver<Jets> {
public:
  using Base = HandOver<Jets>;
  using Lane = typename Jets::Lane;
  using Base::births;
  using Base::born;

  PlasmaElectrons(Registry& registry, bool in_use) : Base(registry, in_use) {}

  /// Lane, layer.
  Array<FastTally, 2> tallies = this->along_xi("fast_tallies", this->sizes().layers + 1);

protected:
  /// Moves those that stand on this layer into the beam, or out of it.
  ///
  /// The forces inside the sweep are a guess that lacks the layer's own charge, which would heat
  /// electrons that stay in a layer for long. So they join the beam, which feels the solved fields,
  /// as soon as its explicit push is stable: at b = 2 if the steps resolve a plasma period.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void join_and_leave(const Worker& worker, const Lane& lane) const {
    const bool resolved = lane.step.resolves(lane.step.s_next - lane.step.s);
    if (resolved && !Base::takes_fast_jets(lane.step)) {
      this->forget_fast_jets(worker, lane);
    }
    const double enough = resolved ? 2 : 100;
    const double s = lane.step.s, per_h = 1 / lane.h;
    each_electron(worker, lane, [&](BeamParticle& p) {
      if (p.s != s || layer_of(p.zeta, per_h) != lane.layer) {
        return;
      }
      serve_probation(lane, p);
      const double b = (p.gamma + p.pz) / (2 * (p.gamma - p.pz));
      const bool joins = p.flight == Flight::in_plasma && b >= enough;
      if (joins || (p.flight == Flight::arrived && b < 0.75 * enough)) {
        p.flight = joins ? Flight::arrived : Flight::in_plasma;
        p.gamma = std::sqrt(1 + p.px * p.px + p.py * p.py + p.pz * p.pz);
        p.owed = 0;
        p.next_plane = at_least(int{p.next_plane}, first_plane_from(lane, lane.step.s, p));
        const double weight = joins ? p.weight : -p.weight;
        BeamTrace<Worker>{lane}.remember(p.x, p.y, lane.layer, -weight);
        Worker::add(tallies(lane.id, lane.layer).to_beam,
                    weight * (p.gamma - 1) / (lane.step.s - lane.step.s_before));
      }
    });
  }

  /// Those that have joined the beam in the block of their birth are not yet in the pool.
  template <Geometry geometry, bool full, class Worker>
  KOKKOS_INLINE_FUNCTION void push_newborn(const Worker& worker, const Lane& lane) const {
    BeamBatch<geometry, full, 1, NoForce> batch(lane, lane.all.beams.moving.count() - 1, {});
    const BeamTrace<Worker> trace{lane};
    for (int i = worker.rank(); i < births(lane.id); i += worker.size()) {
      if (BeamParticle& p = born(lane.id, i); p.flight == Flight::arrived) {
        p.next_plane = first_plane_from(lane, lane.step.s_next, p);
        batch.load(0, p);
        batch.synchronise();
        batch.advance([&](const double* before) {
          if (!is_volume(geometry)) { // which keeps no trace
            trace.passed(batch, 1, before, [&](int) -> const BeamParticle& { return p; });
          }
        });
        batch.store(0, p);
        trace.release_if_stopped(p);
      }
    }
  }

  KOKKOS_INLINE_FUNCTION static const PoolSpan& span_of(const Lane& lane) {
    return lane.all.beams.spans(lane.id, lane.all.beams.moving.count() - 1);
  }
  /// The block's electrons: those that were born in it, and those of the pool.
  KOKKOS_INLINE_FUNCTION int count(const Lane& lane) const {
    return births(lane.id) + span_of(lane).end - span_of(lane).begin;
  }
  /// Calls `use(electron)` for a thread's share of them.
  template <class Worker, class Use>
  KOKKOS_FORCEINLINE_FUNCTION void each_electron(const Worker& worker, const Lane& lane,
                                                 const Use& use) const {
    const int own = births(lane.id), all = count(lane), first = span_of(lane).begin - own;
    for (int i = worker.rank(); i < all; i += worker.size()) {
      use(i < own ? born(lane.id, i) : lane.all.beams.pool(first + i));
    }
  }

  /// Those from `earlier` on have just been born, half a layer ahead of this one's cell. Their jets
  /// have deposited for that stretch, and have lost what arrives in it.
  template <class Worker, class Grid>
  KOKKOS_INLINE_FUNCTION void cross_layer(const Worker& worker, const Lane& lane, const Grid& grid,
                                          int earlier) const {
    // A little beyond, so that rounding leaves no doubt about a particle's layer.
    const double begin = (lane.layer - 0.5 + 1e-9) * lane.h, end = begin + lane.h;
    if (births(lane.id) > earlier) {
      FastElectrons<Grid, Worker> newborn(lane, grid, begin, nullptr);
      for (int i = earlier + worker.rank(); i < births(lane.id); i += worker.size()) {
        newborn.add(born(lane.id, i));
      }
      newborn.finish();
      worker.sync();
    }
    FastTally own;
    FastElectrons<Grid, Worker> electrons(lane, grid, end, &own);
    const double s = lane.step.s, within = end - 1e-7 * lane.h;
    each_electron(worker, lane, [&](BeamParticle& p) {
      if (p.flight == Flight::in_plasma && p.zeta < within && p.s < s) {
        electrons.add(p);
      }
    });
    electrons.finish();
    if (own.flux != 0) {
      FastTally& tally = tallies(lane.id, lane.layer);
      Worker::add(tally.flux, own.flux);
      Worker::add(tally.carried, own.carried);
      Worker::add(tally.stored, own.stored);
      Worker::add(tally.to_wall, own.to_wall);
    }
  }

  KOKKOS_INLINE_FUNCTION static void serve_probation(const Lane& lane, BeamParticle& p) {
    if (p.probation > 0) {
      constexpr double least_field = 0.1; // of the local wave-breaking field
      const double kp = std::sqrt(lane.step.peak_density);
      const bool gains = Jets{lane}.ez_at(p.x, p.y) < -least_field * kp;
      p.probation =
          gains ? p.probation - float(kp * (lane.step.s - lane.step.s_before)) : Base::probation;
    }
  }

  KOKKOS_INLINE_FUNCTION static int first_plane_from(const Lane& lane, double s,
                                                     const BeamParticle& p) {
    int plane = lane.step.first_plane;
    while (plane < lane.step.end_plane &&
           lane.all.beams.planes(plane).z < lane.all.physics.z_at(s, p.zeta)) {
      ++plane;
    }
    return plane;
  }
};

} // namespace aqwake::kernels::trapping
