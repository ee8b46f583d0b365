#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/geometry/shape.hpp"

#include <cmath>

/// A beam's particles lie in the order of their blocks and only ever slip backwards. After pushing
/// a block's particles, a lane moves those that left it to the end of its span, where they become
/// the start of the next block's. Nothing is allocated and no two lanes touch one particle.
namespace aqwake::kernels {

/// The particles that a thread takes at once.
template <class Worker>
inline constexpr int beam_batch_width = Worker::alone ? 32 : 1;

KOKKOS_INLINE_FUNCTION int last_layer_of_block(const Lane& lane) {
  return at_most((lane.block + 1) * block_layers, lane.all.mesh.layers);
}

/// Whether the particle has completed the previous step's push and not yet begun this one's.
KOKKOS_FORCEINLINE_FUNCTION bool stands_at(const BeamParticle& particle, double s) {
  return particle.flight == Flight::arrived && particle.s == s;
}

/// A particle as the grid sees it: at a distance from the axis, in a direction.
struct BeamFrame {
  double distance, per_distance, cos, sin;
};

template <Geometry geometry>
KOKKOS_FORCEINLINE_FUNCTION BeamFrame beam_frame(double x, double y) {
  if constexpr (!has_axis(geometry)) {
    return {std::fabs(x), 1 / at_least(std::fabs(x), 1e-100), std::copysign(1.0, x), 0};
  } else {
    const double distance = std::sqrt(x * x + y * y);
    const double inverse = 1 / at_least(distance, 1e-100);
    return {distance, inverse, x * inverse, y * inverse};
  }
}

/// Extends a lane's span over its new block: those that it carried along, and those waiting there.
template <class Worker>
KOKKOS_INLINE_FUNCTION void open_spans(const Worker& worker, const Lane& lane) {
  for (int beam = worker.rank(); beam < lane.all.beams.moving.count(); beam += worker.size()) {
    PoolSpan& span = lane.all.beams.spans(lane.id, beam);
    const int end = lane.all.beams.block_end(beam, lane.block - lane.all.first_block);
    span = {span.leaving, end, end};
  }
  worker.sync();
}

/// In a drift the beams' profiles include what is beyond the walls, so the deposit leaves them out.
template <class Worker>
KOKKOS_INLINE_FUNCTION void count_profiles(const Worker& worker, const Lane& lane) {
  const BeamArrays& beams = lane.all.beams;
  const double per_h = 1 / lane.h;
  for (int beam = 0; beam < beams.moving.count(); ++beam) {
    const MovingBeam& own = beams.moving(beam);
    const PoolSpan span = beams.spans(lane.id, beam);
    const int end = own.pushed.holds(lane.step.index) ? span.end : span.begin;
    for (int place = span.begin + worker.rank(); place < end; place += worker.size()) {
      const BeamParticle& p = beams.pool(place);
      if ((stands_at(p, lane.step.s) || p.flight == Flight::waiting) &&
          is_counted(p, p.gamma, own.least_gamma)) {
        Worker::add(beams.profiles(lane.id, beam, layer_of(p.zeta, per_h)), p.weight);
      }
    }
  }
}

/// Sorts the span's `leavers` to its end, swapping only those that are out of place.
template <class Worker, class Leaves>
KOKKOS_INLINE_FUNCTION void close_span(const Worker& worker, const Lane& lane, int beam,
                                       int leavers, const Leaves& leaves) {
  if (leavers == 0) {
    return;
  }
  const PoolSpan span = lane.all.beams.spans(lane.id, beam);
  const int split = span.end - leavers;
  const auto& pool = lane.all.beams.pool;
  const auto list_misplaced = [&](int begin, int end, bool leaving) {
    const auto misplaced = [&](int i) { return int{leaves(pool(begin + i)) == leaving}; };
    worker.template scan<int>(end - begin, misplaced, [&](int i, int before) {
      if (misplaced(i) != 0) {
        lane.all.beams.misplaced(begin + before) = begin + i;
      }
    });
  };
  worker.sync();
  list_misplaced(span.begin, split, true);
  list_misplaced(split, span.end, false);
  const auto swaps = static_cast<int>(
      worker.sum(leavers, [&](int i) { return leaves(pool(split + i)) ? 0.0 : 1.0; }));
  worker.sync();
  for (int k = worker.rank(); k < swaps; k += worker.size()) {
    BeamParticle& early = pool(lane.all.beams.misplaced(span.begin + k));
    BeamParticle& late = pool(lane.all.beams.misplaced(split + k));
    const BeamParticle held = early;
    early = late;
    late = held;
  }
  if (worker.rank() == 0) {
    lane.all.beams.spans(lane.id, beam).leaving = split;
    lane.all.beams.block_end(beam, lane.block - lane.all.first_block) = split;
  }
}

} // namespace aqwake::kernels
