#pragma once

#include "deposit_beams.hpp"
#include "layer.hpp"
#include "push_beams.hpp"

/// The beams' stages around a block's layers. `lane` is at the block's first layer.
namespace aqwake::kernels {

template <class Worker>
KOKKOS_INLINE_FUNCTION void open_block(const Worker& worker, const Lane& lane) {
  lane.planar() ? deposit_beams<Geometry::planar>(worker, lane)
                : deposit_beams<Geometry::cylindrical>(worker, lane);
  if (keeps_record(lane)) {
    record_fields(worker, lane, 0);
  }
  worker.sync();
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void close_block(const Worker& worker, const Lane& lane) {
  lane.planar() ? push_beams<Geometry::planar>(worker, lane)
                : push_beams<Geometry::cylindrical>(worker, lane);
}

} // namespace aqwake::kernels
