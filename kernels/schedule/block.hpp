#pragma once

#include "kernels/beams/deposit_beams.hpp"
#include "layer.hpp"

namespace aqwake::kernels {

/// Prepares a block's layers for the beams. `lane` is at its first.
template <class Worker>
KOKKOS_INLINE_FUNCTION void open_block(const Worker& worker, const Lane& lane) {
  lane.planar() ? deposit_beams<Geometry::planar>(worker, lane)
                : deposit_beams<Geometry::cylindrical>(worker, lane);
  if (keeps_record(lane)) {
    record_fields(worker, lane, 0);
  }
  worker.sync();
}

} // namespace aqwake::kernels
