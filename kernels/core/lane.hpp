#pragma once

#include "core_arrays.hpp"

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

/// What a layer remembers of a quantity on the nodes: the f̄ of kernels::Step.
struct Past {
  double* mean;
  double* last;
  double blend, lead;

  KOKKOS_FORCEINLINE_FUNCTION double operator[](int l) const { return mean[l]; }
  /// Takes in this step's value.
  KOKKOS_FORCEINLINE_FUNCTION void keep(int l, double f) const {
    mean[l] += blend * (f - mean[l]) + lead * (f - last[l]);
    last[l] = f;
  }
  /// The same for a density, which the lead must not make negative.
  KOKKOS_FORCEINLINE_FUNCTION void keep_positive(int l, double f) const {
    keep(l, f);
    mean[l] = mean[l] > 0 ? mean[l] : 0;
  }
};

/// One step at one layer: where its arrays are.
class Lane {
public:
  /// `layer_slot` counts the layers of the cursor's block from zero.
  KOKKOS_INLINE_FUNCTION Lane(const CoreArrays& arrays, int cursor, int layer_slot)
      : all(arrays), step(arrays.cursors(cursor).step), id(arrays.cursors(cursor).lane),
        block(arrays.cursors(cursor).block), slot(layer_slot),
        layer(1 + block * block_layers + slot), nodes(arrays.mesh.nodes), h(arrays.mesh.dzeta) {}

  const CoreArrays& all;
  const Step& step;
  const int id, block, slot, layer, nodes;
  const double h; ///< Δζ

  /// The last block may be short.
  KOKKOS_INLINE_FUNCTION bool in_window() const { return layer <= all.mesh.layers; }
  KOKKOS_INLINE_FUNCTION int slab_layer() const {
    return (block - all.first_block) * block_layers + slot;
  }
  KOKKOS_INLINE_FUNCTION double z() const { return all.physics.z_at(step.s, layer * h); }
  /// The share of the way between two steps that this layer spends beyond the plane `start`. Light
  /// that is given on that plane stands still ahead of it. The share is never quite zero.
  KOKKOS_INLINE_FUNCTION double share_under_way(double from, double to, double start) const {
    constexpr double least = 1e-5;
    const double beyond = all.physics.z_at(to, layer * h) - start;
    if (all.physics.tilt == 0 || beyond >= to - from || to == from) {
      return 1;
    }
    return beyond > least * (to - from) ? beyond / (to - from) : least;
  }
  /// For the light that the fields carry.
  KOKKOS_INLINE_FUNCTION double share_under_way(double from, double to) const {
    return share_under_way(
        from, to, step.light_start > all.physics.start ? step.light_start : all.physics.start);
  }
  KOKKOS_INLINE_FUNCTION bool has_axis() const { return aqwake::has_axis(all.physics.geometry); }
  KOKKOS_INLINE_FUNCTION bool is_traced(int beam) const {
    return all.physics.traced_beam && beam == all.beams.moving.count() - 1;
  }
  KOKKOS_INLINE_FUNCTION bool has_beams() const { return all.beams.present(id) != 0; }

  KOKKOS_INLINE_FUNCTION double* operator[](NodeField field) const {
    return &all.node_fields(id, field.row, row_margin);
  }
  KOKKOS_INLINE_FUNCTION double* operator[](const History& history) const {
    return &history.rows(all.physics.aqsa ? slab_layer() : id, 0);
  }
  /// Steps that have no use for the last values put them in a spare row.
  KOKKOS_INLINE_FUNCTION Past past(const History& history) const {
    return {(*this)[history],
            step.keeps_last ? &history.last(slab_layer(), 0) : (*this)[all.fields.spare],
            step.blend, step.lead};
  }
  KOKKOS_INLINE_FUNCTION const double* operator[](GridCoefficient coefficient) const {
    return &all.coefficients(coefficient, 0);
  }
  KOKKOS_INLINE_FUNCTION double* operator[](BeamSource source) const {
    return &all.beams.sources(id, source, slot, row_margin);
  }
  KOKKOS_INLINE_FUNCTION JetQuad* operator[](ForcePlane plane) const {
    return &all.jets.forces(id, plane, 1);
  }
  /// The stencil whose first row is `below`.
  KOKKOS_INLINE_FUNCTION Stencil stencil(GridCoefficient below) const {
    const int first = static_cast<int>(below);
    const auto& rows = all.coefficients;
    return {&rows(first, 0), &rows(first + 1, 0), &rows(first + 2, 0)};
  }
  KOKKOS_INLINE_FUNCTION Quad<double>* record(Record record, int record_slot) const {
    return &all.record.quads(id, record, record_slot, 1);
  }
};

/// Sets the ghost below the axis of quads that are {odd, even, odd, even} in r.
template <class T>
KOKKOS_INLINE_FUNCTION void mirror_at_axis(Quad<T>* nodes) {
  const T* inside = nodes[1].values;
  nodes[-1] = {{-inside[0], inside[1], -inside[2], inside[3]}};
}

} // namespace aqwake::kernels
