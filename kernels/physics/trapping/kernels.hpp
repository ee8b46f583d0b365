#pragma once

#include "plasma_electrons.hpp"

namespace aqwake::kernels::trapping {

/// Trapping on a line of nodes.
class Kernels : public PlasmaElectrons<LineJets> {
public:
  explicit Kernels(Registry& registry)
      : PlasmaElectrons(registry, registry.sizes().has_lines() &&
                                      registry.sizes().modules.has<Settings>() &&
                                      registry.sizes().physics.light_front) {}

  static constexpr bool moves_particles = true;

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void move_particles(const Worker& worker, const Lane& lane,
                                             const Modules& modules) const {
    if (lane.step.index == 0) {
      return;
    }
    const int earlier = births(lane.id);
    worker.sync();
    hand_over(worker, lane, modules);
    worker.sync();
    if (count(lane) == 0) {
      return;
    }
    const JetQuad* in_plane = forces_on_layer(worker, lane);
    if (lane.has_axis()) {
      cross_layer(worker, lane, LineGrid<Geometry::cylindrical>(lane, in_plane), earlier);
    } else {
      cross_layer(worker, lane, LineGrid<Geometry::planar>(lane, in_plane), earlier);
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void close_layer(const Worker& worker, const Lane& lane) const {
    join_and_leave(worker, lane);
  }

  template <Geometry geometry, bool full, class Worker>
  KOKKOS_INLINE_FUNCTION void push_own_particles(const Worker& worker, const Lane& lane) const {
    push_newborn<geometry, full>(worker, lane);
  }

private:
  Array<JetQuad, 2> forces = scratch("fast_forces", sizes().nodes + 2);

  /// The jets' forces, which are those of the middle of the layer, half a layer further on.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION const JetQuad* forces_on_layer(const Worker& worker,
                                                        const Lane& lane) const {
    const FieldArrays& fields = lane.all.fields;
    const ConservativeArrays& scheme = lane.all.conservative;
    const JetQuad* of_jets = lane[ForcePlane::in_plane];
    JetQuad* own = &forces(lane.id, 1);
    const auto extend = [&](InPlane component, NodeField last, NodeField middle) {
      const double *f = lane[last], *guess = lane[middle];
      worker.each(lane.nodes, [&](int l) {
        own[l][component] = of_jets[l][component] + JetReal(guess[l] - f[l]);
      });
    };
    extend(InPlane::ex, fields.ex, scheme.ex_guess);
    extend(InPlane::ez, fields.ez, scheme.ez_guess);
    extend(InPlane::w, fields.w, scheme.w_guess);
    worker.sync();
    if (lane.has_axis() && worker.rank() == 0) {
      mirror_at_axis(own);
    }
    worker.sync();
    return own;
  }
};

} // namespace aqwake::kernels::trapping
