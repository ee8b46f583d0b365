#pragma once

#include "jet_batch.hpp"

namespace aqwake::kernels {

/// Deposits on a grid that no other thread touches.
struct OwnGrid {
  JetQuad* quads;
  JetReal* currents_y;

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void add(const ShapeBatch<width>& shapes, int i,
                                       const Packed<JetReal>& packed) const {
    JetQuad* near = quads + shapes.node[i];
    const auto below = Packed<JetReal>(near[-1]).add(shapes.below[i], packed);
    const auto at = Packed<JetReal>(near[0]).add(shapes.at[i], packed);
    const auto above = Packed<JetReal>(near[1]).add(shapes.above[i], packed);
    below.store(near[-1]);
    at.store(near[0]);
    above.store(near[1]);
  }

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void add_y(const ShapeBatch<width>& shapes, int i,
                                         JetReal amount) const {
    JetReal* near = currents_y + shapes.node[i];
    near[-1] += shapes.below[i] * amount;
    near[0] += shapes.at[i] * amount;
    near[1] += shapes.above[i] * amount;
  }
};

/// Deposits for a team: in its scratch memory on the nodes around where its jets started, and on
/// the lane's grid for the jets that have strayed further.
class ScratchGrid {
public:
  static constexpr int window = 512;
  static constexpr int slots = 5;
  static constexpr std::size_t bytes = window * slots * sizeof(JetReal);

  KOKKOS_INLINE_FUNCTION ScratchGrid(const OwnGrid& lane_grid, JetReal* scratch, int first_node)
      : grid_(lane_grid), scratch_(scratch), first_(first_node) {}

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void clear(const Worker& worker) const {
    worker.each(window * slots, [&](int i) { scratch_[i] = 0; });
    worker.sync();
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void flush(const Worker& worker) const {
    worker.sync();
    worker.each(window * slots, [&](int i) {
      if (scratch_[i] != 0) {
        Kokkos::atomic_add(on_grid(first_ + i % window, i / window), scratch_[i]);
      }
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(const ShapeBatch<1>& shapes, int /*i*/,
                                       const Packed<JetReal>& packed) const {
    JetQuad amount;
    packed.store(amount);
    for (int k = 0; k < 4; ++k) {
      spread(shapes, k, amount[k]);
    }
  }
  KOKKOS_FORCEINLINE_FUNCTION void add_y(const ShapeBatch<1>& shapes, int /*i*/,
                                         JetReal amount) const {
    spread(shapes, 4, amount);
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION JetReal* on_grid(int node, int slot) const {
    return slot < 4 ? &grid_.quads[node][slot] : &grid_.currents_y[node];
  }

  KOKKOS_FORCEINLINE_FUNCTION void spread(const ShapeBatch<1>& shapes, int slot,
                                          JetReal amount) const {
    const int node = shapes.node[0];
    if (node > first_ && node + 1 < first_ + window) {
      JetReal* near = scratch_ + slot * window + (node - first_);
      Kokkos::atomic_add(near - 1, shapes.below[0] * amount);
      Kokkos::atomic_add(near, shapes.at[0] * amount);
      Kokkos::atomic_add(near + 1, shapes.above[0] * amount);
    } else {
      Kokkos::atomic_add(on_grid(node - 1, slot), shapes.below[0] * amount);
      Kokkos::atomic_add(on_grid(node, slot), shapes.at[0] * amount);
      Kokkos::atomic_add(on_grid(node + 1, slot), shapes.above[0] * amount);
    }
  }

  OwnGrid grid_;
  JetReal* scratch_;
  int first_;
};

} // namespace aqwake::kernels
