#pragma once

#include "arrays.hpp"
#include "kernels/core/lane.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels::volume {

/// What a layer remembers of a quantity in one row: the f̄ of kernels::Step.
struct Past {
  float *mean, *last;
  double lead;

  KOKKOS_FORCEINLINE_FUNCTION double operator[](int j) const { return mean[j]; }
  /// Takes in this step's value.
  KOKKOS_FORCEINLINE_FUNCTION void keep(int j, double f) const {
    mean[j] = static_cast<float>(f + lead * (f - last[j]));
    last[j] = static_cast<float>(f);
  }
};

/// A density that is interpolated between two arrays.
template <class T>
struct Between {
  const T *before, *after;
  T of_before, of_after;

  KOKKOS_FORCEINLINE_FUNCTION T operator[](int k) const {
    return of_before * before[k] + of_after * after[k];
  }
};

/// One step at one layer of a volume. Pointers lead to the entry (i, 0).
class Lane : public kernels::Lane {
public:
  KOKKOS_INLINE_FUNCTION Lane(const CoreArrays& core, const Arrays& arrays, int cursor,
                              int layer_slot)
      : kernels::Lane(core, cursor, layer_slot), own(arrays), mesh(arrays.mesh) {}

  const Arrays& own;
  const Mesh& mesh;

  KOKKOS_FORCEINLINE_FUNCTION int start_of(int i) const { return mesh.margin() + mesh.at(i, 0); }
  KOKKOS_FORCEINLINE_FUNCTION double* row(Carried field, int i, int component = 0) const {
    return &own.carried(id, static_cast<int>(field) + component, start_of(i));
  }
  KOKKOS_FORCEINLINE_FUNCTION double* row(Work field, int i, int component = 0) const {
    return &own.work(id, static_cast<int>(field) + component, start_of(i));
  }
  KOKKOS_INLINE_FUNCTION Past past(Kept field, int i, int component = 0) const {
    const int index = static_cast<int>(field) + component, first = i * mesh.y.cells;
    const Past row{keeps_history(all.physics) ? &own.mean(slab_layer(), index, first)
                                              : &own.spare(id, 0, index, first),
                   step.keeps_last ? &own.last(slab_layer(), index, first)
                                   : &own.spare(id, 1, index, first),
                   step.lead};
    // The history comes from main memory, in more streams than a CPU follows by itself.
    prefetch(row.mean + 2 * mesh.y.cells, mesh.y.cells);
    prefetch(row.last + 2 * mesh.y.cells, mesh.y.cells);
    return row;
  }

  /// Whether anything will read this block's record.
  KOKKOS_INLINE_FUNCTION bool records() const {
    return step.show_fields || (all.beams.moving.count() > 0 && has_beams());
  }

  /// The undisturbed density at the jets' homes, and the charge of the immobile ions.
  KOKKOS_INLINE_FUNCTION Between<JetReal> section() const {
    return own.separable ? scaled(own.section.data) : at_knots(own.knot_section, 0);
  }
  KOKKOS_INLINE_FUNCTION Between<double> background(int i) const {
    return own.separable ? scaled(&own.background(start_of(i)))
                         : at_knots(own.knot_background, start_of(i));
  }
  template <class T>
  KOKKOS_INLINE_FUNCTION Between<T> at_knots(const Array<T, 3>& values, int first) const {
    const Knots knots(step, all.physics, h);
    const int knot = block / knots.blocks;
    const double share = (layer * (1.0 / block_layers) - knot * knots.blocks) / knots.blocks;
    return {&values(id, knot % 2, first), &values(id, 1 - knot % 2, first), T(1 - share), T(share)};
  }

private:
  template <class T>
  KOKKOS_INLINE_FUNCTION Between<T> scaled(const T* values) const {
    return {values, values, T(all.front.undisturbed(id).density), 0};
  }
};

/// Which of a run's times a kernel counts to.
enum class Phase { jets, fields, solves, beams };

/// A kernel of a volume is a small struct. It is called as `kernel(worker, lane, modules, item)`
/// for each lane and each of `kernel.items<Worker>(arrays)` items, in any order. This base has an
/// item for each row i of a layer.
struct RowKernel {
  static constexpr Phase phase = Phase::fields;
  template <class Worker>
  static int items(const Arrays& arrays) {
    return arrays.mesh.x.cells;
  }
};

/// With one item.
template <Phase own_phase>
struct LaneKernel {
  static constexpr Phase phase = own_phase;
  template <class Worker>
  static int items(const Arrays& /*arrays*/) {
    return 1;
  }
};

/// With an item for each part of the jets.
struct PartKernel {
  static constexpr Phase phase = Phase::jets;
  template <class Worker>
  static int items(const Arrays& arrays) {
    return arrays.parts.count();
  }
};

template <class Worker, class T>
KOKKOS_FORCEINLINE_FUNCTION void clear_pairs(const Worker& worker, Pair<T>* pairs, int count) {
  worker.each(count, [&](int j) {
    Packed<T>().store(pairs[j].edge);
    Packed<T>().store(pairs[j].node);
  });
}

/// The sum over a worker's threads of what each has.
template <class Worker>
KOKKOS_FORCEINLINE_FUNCTION double total_of(const Worker& worker, double own) {
  return worker.sum(worker.size(), [&](int) { return own; });
}

} // namespace aqwake::kernels::volume
