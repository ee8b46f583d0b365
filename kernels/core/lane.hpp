#pragma once

#include "workspace.hpp"

namespace aqwake::kernels {

/// Three rows of weights on a node and its neighbours.
struct Stencil {
  const double* below;
  const double* at;
  const double* above;

  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T operator()(const T* f, int l) const {
    return below[l] * f[l - 1] + at[l] * f[l] + above[l] * f[l + 1];
  }
};

/// One step at one layer: where its arrays are in the workspace.
class Lane {
public:
  /// `slot` counts the layers of the cursor's block from zero.
  KOKKOS_INLINE_FUNCTION Lane(const Workspace& workspace, int cursor, int layer_slot)
      : all(workspace), step(workspace.cursors(cursor).step), id(workspace.cursors(cursor).lane),
        block(workspace.cursors(cursor).block), slot(layer_slot),
        layer(1 + block * block_layers + slot), nodes(workspace.mesh.nodes),
        h(workspace.mesh.dzeta) {}

  const Workspace& all;
  const Step& step;
  const int id, block, slot, layer, nodes;
  const double h;

  /// The last block may be short.
  KOKKOS_INLINE_FUNCTION bool in_window() const { return layer <= all.mesh.layers; }
  KOKKOS_INLINE_FUNCTION int slab_layer() const {
    return (block - all.first_block) * block_layers + slot;
  }
  KOKKOS_INLINE_FUNCTION bool planar() const { return all.physics.geometry == Geometry::planar; }
  KOKKOS_INLINE_FUNCTION bool has_light() const { return all.lasers.extent(0) > 0; }
  KOKKOS_INLINE_FUNCTION bool starts_light() const { return has_light() && step.index == 0; }

  KOKKOS_INLINE_FUNCTION double* operator[](Row row) const {
    return &all.rows(id, static_cast<int>(row), 0) + row_margin;
  }
  KOKKOS_INLINE_FUNCTION const double* operator[](Table table) const {
    return &all.tables(static_cast<int>(table), 0);
  }
  KOKKOS_INLINE_FUNCTION double* operator[](Memory memory) const {
    const int index = static_cast<int>(memory);
    return all.physics.advanced
               ? &all.node_history(slab_layer(), all.memory_slot[index], 0)
               : &all.rows(id, static_cast<int>(Row::forgotten_b) + index, 0) + row_margin;
  }
  KOKKOS_INLINE_FUNCTION double* operator[](BeamSource source) const {
    return &all.beam_sources(id, static_cast<int>(source), slot, 0) + row_margin;
  }
  KOKKOS_INLINE_FUNCTION double& operator[](Summary summary) const {
    return all.summaries(id, layer, static_cast<int>(summary));
  }
  KOKKOS_INLINE_FUNCTION int envelopes() const {
    return static_cast<int>(all.envelope_lasers.extent(0));
  }
  KOKKOS_INLINE_FUNCTION Complex* envelope(int laser, EnvelopeRow row) const {
    return &all.envelope_rows(id, laser, static_cast<int>(row), 0) + row_margin;
  }
  KOKKOS_INLINE_FUNCTION Complex* envelope_memory(int laser) const {
    return &all.envelope_history(slab_layer(), laser, 0);
  }
  /// The stencil whose first row is `below`.
  KOKKOS_INLINE_FUNCTION Stencil stencil(Table below) const {
    const int first = static_cast<int>(below);
    return {&all.tables(first, 0), &all.tables(first + 1, 0), &all.tables(first + 2, 0)};
  }
  KOKKOS_INLINE_FUNCTION JetQuad* forces(int plane) const { return &all.forces(id, plane, 1); }
  KOKKOS_INLINE_FUNCTION Quad<double>* record(Record record, int record_slot) const {
    return &all.record(id, static_cast<int>(record), record_slot, 1);
  }
};

/// Sets the ghost below the axis of quads that are {odd, even, odd, –} in r.
template <class T>
KOKKOS_INLINE_FUNCTION void mirror_at_axis(Quad<T>* nodes) {
  nodes[-1] = {{-nodes[1].v[0], nodes[1].v[1], -nodes[1].v[2], nodes[1].v[3]}};
}

} // namespace aqwake::kernels
