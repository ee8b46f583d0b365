#pragma once

#include "kernels/jets/stored_jets.hpp"
#include "lane.hpp"
#include "shapes.hpp"

namespace aqwake::kernels::volume {

template <bool ponderomotive>
using Model = JetModel<Geometry::cylindrical, true, ponderomotive>; // it has every component

/// What a sub-step needs to know.
struct PushSetting {
  const Mesh& mesh;
  const Pair<JetReal>* forces;
  const JetQuad* potential;
  JetReal charge_to_mass, max_dz_dzeta;
};

/// Jets on their way through a layer: several for a CPU thread's vector registers, one for a GPU
/// thread.
template <bool ponderomotive, int width>
struct alignas(batch_alignment<width>) JetBatch {
  JetReal x[width], y[width], px[width], py[width], psi[width];
  JetReal quiver[width];    ///< at the end of the layer
  JetReal length[width];    ///< of a sub-step
  JetReal excursion[width]; ///< ∫a dζ, how far the jet's particles move in z

  KOKKOS_FORCEINLINE_FUNCTION Jet get(int i) const {
    return {x[i], y[i], px[i], py[i], psi[i], ponderomotive ? quiver[i] : 0};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Jet& jet) {
    x[i] = jet.x;
    y[i] = jet.y;
    px[i] = jet.px;
    py[i] = jet.py;
    psi[i] = jet.psi;
    if constexpr (ponderomotive) {
      quiver[i] = jet.quiver;
    }
  }
  KOKKOS_FORCEINLINE_FUNCTION void copy(int i, const JetBatch& from, int k) {
    set(i, from.get(k));
    length[i] = from.length[k];
    excursion[i] = from.excursion[k];
  }

  /// One sub-step of the midpoint rule for the first `count` jets.
  KOKKOS_FORCEINLINE_FUNCTION void substep(const PushSetting& setting, int count) {
    using Own = Model<ponderomotive>;
    JetReal per_u[width], mid_x[width], mid_y[width];
    vector_for(count, [&](int i) {
      per_u[i] = 1 / (1 + psi[i]);
      const JetReal reach = JetReal(0.5) * length[i] * per_u[i];
      mid_x[i] = x[i] + reach * px[i];
      mid_y[i] = y[i] + reach * py[i];
    });
    GatherShapes<JetReal, width> shapes;
    shapes.locate(setting.mesh, count, mid_x, mid_y);
    Gathered<JetReal, width> f;
    JetQuad potential[width];
    const Pair<JetReal>* forces = setting.forces;
    for (int i = 0; i < count; ++i) {
      shapes.gather(
          i, [forces](int k, bool edge) { return forces[k].load(edge); }, f);
      if constexpr (ponderomotive) {
        shapes.gather(i, setting.potential).store(potential[i]);
      }
    }
    const JetReal kappa = setting.charge_to_mass, most = setting.max_dz_dzeta, half = 0.5;
    vector_for(count, [&](int i) {
      Jet jet = get(i);
      JetFields fields{f.ex[i], f.ey[i], f.ez[i], f.wx[i], f.wy[i], f.bz[i]};
      if constexpr (ponderomotive) {
        fields.phi_x = half * kappa * f.phi_x[i];
        fields.phi_y = half * kappa * f.phi_y[i];
        fields.phi_s = half * kappa * potential[i][Potential::ds];
        jet.quiver = kappa * kappa * potential[i][Potential::middle];
      }
      const JetReal impulse = length[i] * kappa, a = at_most(dz_dzeta<Own>(jet, per_u[i]), most);
      const Jet mid = kicked<Own>(jet, jet, per_u[i], a, fields, half * impulse);
      const JetReal mid_per_u = 1 / (1 + mid.psi),
                    mid_a = at_most(dz_dzeta<Own>(mid, mid_per_u), most);
      Jet next = kicked<Own>(jet, mid, mid_per_u, mid_a, fields, impulse);
      next.x += length[i] * mid_per_u * mid.px;
      next.y += length[i] * mid_per_u * mid.py;
      if constexpr (ponderomotive) {
        // Φ where it was gathered, and its gradient over the second half of the sub-step.
        next.quiver = kappa * kappa * potential[i][Potential::end] +
                      impulse * mid_per_u * (fields.phi_x * mid.px + fields.phi_y * mid.py);
      }
      set(i, next);
      excursion[i] += length[i] * mid_a;
    });
  }

  /// Takes so many more sub-steps. The few jets that have any are packed side by side first, so
  /// that they too fill vector registers.
  KOKKOS_FORCEINLINE_FUNCTION void take_more(const PushSetting& setting, const JetReal* more) {
    JetBatch packed;
    int origin[width], left[width], count = 0;
    for (int i = 0; i < width; ++i) {
      if (more[i] > 0) {
        packed.copy(count, *this, i);
        left[count] = static_cast<int>(more[i]);
        origin[count++] = i;
      }
    }
    while (count > 0) {
      packed.substep(setting, count);
      for (int k = count - 1; k >= 0; --k) {
        if (--left[k] == 0) {
          copy(origin[k], packed, k);
          packed.copy(k, packed, --count);
          origin[k] = origin[count];
          left[k] = left[count];
        }
      }
    }
  }
};

/// Jets i = 0, 1, ... from some place in a tile, as departures from rest in any precision.
template <class T>
struct Departures {
  T* first;

  KOKKOS_FORCEINLINE_FUNCTION T& operator()(JetComponent component, int i) const {
    return first[static_cast<int>(component) * tile_jets + i];
  }
  KOKKOS_FORCEINLINE_FUNCTION Jet get(int i) const {
    const auto& at = *this;
    return {JetReal(at(JetComponent::x, i)), JetReal(at(JetComponent::y, i)),
            JetReal(at(JetComponent::px, i)), JetReal(at(JetComponent::py, i)),
            JetReal(at(JetComponent::psi, i))};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Jet& jet, JetReal flux) const {
    const auto& at = *this;
    at(JetComponent::x, i) = T(jet.x);
    at(JetComponent::y, i) = T(jet.y);
    at(JetComponent::px, i) = T(jet.px);
    at(JetComponent::py, i) = T(jet.py);
    at(JetComponent::psi, i) = T(jet.psi);
    at(JetComponent::flux, i) = T(flux);
  }
};

KOKKOS_FORCEINLINE_FUNCTION Departures<JetReal> jets_from(const Lane& lane, int place) {
  return {&lane.own.jets(lane.id, jet_offset(place, Arrays::components))};
}
KOKKOS_FORCEINLINE_FUNCTION Departures<const JetReal> homes_from(const Lane& lane, int place) {
  return {&lane.own.homes(jet_offset(place, Arrays::components))};
}
/// The density n at the homes of a part's jets. A jet's flux Q is n plus its departure.
KOKKOS_INLINE_FUNCTION Between<JetReal> density_at_rest(const Lane& lane, const JetPart& part) {
  if (part.starts_empty) {
    const JetReal* fed = &lane.own.fed(lane.id, 0);
    return {fed, fed, 1, 0};
  }
  return lane.section();
}

} // namespace aqwake::kernels::volume
