#pragma once

#include "jet_motion.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels {

/// What is constant while a part of the jets crosses a layer.
struct PushSetting {
  Mesh mesh;
  const JetQuad* in_plane;
  const JetQuad* out_of_plane;
  const JetQuad* ponderomotive;
  JetReal charge_to_mass, max_dz_dzeta;
};

/// The shapes of a batch, in arrays so that vector instructions can fill them.
template <int width>
struct alignas(batch_alignment<width>) ShapeBatch {
  JetReal below[width], at[width], above[width];
  int node[width];

  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Shape<JetReal>& shape) {
    node[i] = shape.node;
    below[i] = shape.below;
    at[i] = shape.at;
    above[i] = shape.above;
  }

  KOKKOS_FORCEINLINE_FUNCTION void gather(int i, const JetQuad* nodes, JetQuad& result) const {
    interpolate(nodes + node[i], below[i], at[i], above[i]).store(result);
  }
};

/// Jets on their way through a layer: a tile's worth for a CPU thread, one for a GPU thread.
template <class Model, int width>
struct alignas(batch_alignment<width>) JetBatch {
  JetReal x[width], y[width], px[width], py[width], psi[width];
  JetReal quiver[width]; ///< at the end of the layer
  JetReal per_u[width];
  JetReal length[width];    ///< of a sub-step
  JetReal remaining[width]; ///< sub-steps
  JetReal excursion[width]; ///< ∫a dζ, how far the jet's particles move in z

  KOKKOS_FORCEINLINE_FUNCTION Jet get(int i) const {
    return {x[i],   Model::has_y ? y[i] : 0,
            px[i],  Model::out_of_plane ? py[i] : 0,
            psi[i], Model::ponderomotive ? quiver[i] : 0};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Jet& jet) {
    x[i] = jet.x;
    px[i] = jet.px;
    psi[i] = jet.psi;
    if constexpr (Model::out_of_plane) {
      py[i] = jet.py;
    }
    if constexpr (Model::has_y) {
      y[i] = jet.y;
    }
    if constexpr (Model::ponderomotive) {
      quiver[i] = jet.quiver;
    }
  }

  /// One sub-step of the midpoint rule for the first `count` jets, whose `per_u` must be current.
  /// The gather leaves the memory bus idle, and meanwhile fetches as many jets from `upcoming`.
  KOKKOS_FORCEINLINE_FUNCTION void substep(const PushSetting& setting, int count,
                                           const JetReal* upcoming = nullptr) {
    ShapeBatch<width> shapes;
    JetReal cos[width], sin[width];
    JetQuad in_plane[width], out_of_plane[width], potential[width];
    vector_for(count, [&](int i) {
      const Jet jet = get(i);
      const JetReal reach = JetReal(0.5) * length[i] * per_u[i];
      const RadialFrame mid = frame_of<Model>(jet.x + reach * jet.px, jet.y + reach * jet.py);
      const JetReal distance = at_most(mid.distance, JetReal(setting.mesh.jet_wall));
      shapes.set(i, shape_at<Model::geometry>(setting.mesh, distance, mid.cos));
      cos[i] = mid.cos;
      sin[i] = mid.sin;
    });
    for (int i = 0; i < count; ++i) {
      if (upcoming != nullptr) {
        prefetch(upcoming + i * Model::components);
      }
      shapes.gather(i, setting.in_plane, in_plane[i]);
      if constexpr (Model::out_of_plane) {
        shapes.gather(i, setting.out_of_plane, out_of_plane[i]);
      }
      if constexpr (Model::ponderomotive) {
        shapes.gather(i, setting.ponderomotive, potential[i]);
      }
    }
    vector_for(count, [&](int i) {
      Jet jet = get(i);
      JetFields fields = fields_at<Model>(in_plane[i], out_of_plane[i], cos[i], sin[i]);
      const JetReal kappa = setting.charge_to_mass;
      if constexpr (Model::ponderomotive) {
        const JetReal gradient = JetReal(0.5) * kappa * potential[i][PonderomotiveForce::dx];
        fields.phi_x = Model::round ? cos[i] * gradient : gradient;
        fields.phi_y = sin[i] * gradient;
        fields.phi_s = JetReal(0.5) * kappa * potential[i][PonderomotiveForce::ds];
        jet.quiver = kappa * kappa * potential[i][PonderomotiveForce::phi];
      }
      const JetReal impulse = length[i] * kappa;
      const JetReal a = at_most(dz_dzeta<Model>(jet, per_u[i]), setting.max_dz_dzeta);
      const Jet mid = kicked<Model>(jet, jet, per_u[i], a, fields, JetReal(0.5) * impulse);
      const JetReal mid_per_u = 1 / (1 + mid.psi);
      const JetReal mid_a = at_most(dz_dzeta<Model>(mid, mid_per_u), setting.max_dz_dzeta);
      Jet next = kicked<Model>(jet, mid, mid_per_u, mid_a, fields, impulse);
      next.x += length[i] * mid_per_u * mid.px;
      next.y += length[i] * mid_per_u * mid.py;
      if constexpr (Model::ponderomotive) {
        // Φ where it was gathered, and its gradient over the second half of the sub-step.
        next.quiver = kappa * kappa * potential[i][PonderomotiveForce::phi_at_end] +
                      impulse * mid_per_u * (fields.phi_x * mid.px + fields.phi_y * mid.py);
      }
      set(i, next);
      excursion[i] += length[i] * mid_a;
      remaining[i] -= 1;
    });
  }

  /// Takes the sub-steps that remain. The few jets that have any are packed side by side first,
  /// so that they too fill vector registers.
  KOKKOS_INLINE_FUNCTION void finish_substeps(const PushSetting& setting) {
    if constexpr (width == 1) {
      while (remaining[0] > 0) {
        per_u[0] = 1 / (1 + psi[0]);
        substep(setting, 1);
      }
    } else {
      constexpr int vector_width = 64 / sizeof(JetReal);
      int place[width];
      int count = 0;
      for (int i = 0; i < width; ++i) {
        place[count] = i;
        count += remaining[i] > 0;
      }
      JetBatch fast;
      while (count > 0) {
        const int padded = (count + vector_width - 1) / vector_width * vector_width;
        for (int k = 0; k < padded; ++k) {
          fast.copy(k, *this, place[k < count ? k : 0]);
        }
        vector_for(padded, [&](int k) { fast.per_u[k] = 1 / (1 + fast.psi[k]); });
        fast.substep(setting, padded);
        int kept = 0;
        for (int k = 0; k < count; ++k) {
          copy(place[k], fast, k);
          place[kept] = place[k];
          kept += fast.remaining[k] > 0;
        }
        count = kept;
      }
    }
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION void copy(int to, const JetBatch& other, int from) {
    set(to, other.get(from));
    length[to] = other.length[from];
    remaining[to] = other.remaining[from];
    excursion[to] = other.excursion[from];
  }
};

} // namespace aqwake::kernels
