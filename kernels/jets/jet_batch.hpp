#pragma once

#include "jet_motion.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels {

/// What is constant while a part of the jets crosses a layer.
struct PushSetting {
  Mesh mesh;
  const JetQuad* in_plane;
  const JetQuad* out_of_plane;
  const JetQuad* light;
  JetReal charge_to_mass, max_acceleration;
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
    return {x[i],   Model::has_y ? y[i] : 0,        px[i], Model::third ? py[i] : 0,
            psi[i], Model::envelope ? quiver[i] : 0};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Jet& jet) {
    x[i] = jet.x;
    px[i] = jet.px;
    psi[i] = jet.psi;
    if constexpr (Model::third) {
      py[i] = jet.py;
    }
    if constexpr (Model::has_y) {
      y[i] = jet.y;
    }
    if constexpr (Model::envelope) {
      quiver[i] = jet.quiver;
    }
  }

  /// One sub-step of the midpoint rule for the first `count` jets, whose `per_u` must be current.
  /// The gather leaves the memory bus idle, and meanwhile fetches as many jets from `upcoming`.
  KOKKOS_FORCEINLINE_FUNCTION void substep(const PushSetting& setting, int count,
                                           const JetReal* upcoming = nullptr) {
    ShapeBatch<width> shapes;
    JetReal cos[width], sin[width];
    JetQuad in_plane[width], out_of_plane[width], light[width];
    vector_for(count, [&](int i) {
      const Jet jet = get(i);
      const JetReal reach = JetReal(0.5) * length[i] * per_u[i];
      const Bearing mid = bearing_of<Model>(jet.x + reach * jet.px, jet.y + reach * jet.py);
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
      if constexpr (Model::third) {
        shapes.gather(i, setting.out_of_plane, out_of_plane[i]);
      }
      if constexpr (Model::envelope) {
        shapes.gather(i, setting.light, light[i]);
      }
    }
    vector_for(count, [&](int i) {
      Jet jet = get(i);
      JetFields fields = fields_at<Model>(in_plane[i], out_of_plane[i], cos[i], sin[i]);
      const JetReal kappa = setting.charge_to_mass;
      if constexpr (Model::envelope) {
        const JetReal gradient = JetReal(0.5) * kappa * light[i].v[0];
        fields.light_x = Model::round ? cos[i] * gradient : gradient;
        fields.light_y = sin[i] * gradient;
        fields.light_s = JetReal(0.5) * kappa * light[i].v[3];
        jet.quiver = kappa * kappa * light[i].v[1];
      }
      const JetReal impulse = length[i] * kappa;
      const JetReal a = at_most(acceleration<Model>(jet, per_u[i]), setting.max_acceleration);
      const Jet mid = kicked<Model>(jet, jet, per_u[i], a, fields, JetReal(0.5) * impulse);
      const JetReal mid_per_u = 1 / (1 + mid.psi);
      const JetReal mid_a = at_most(acceleration<Model>(mid, mid_per_u), setting.max_acceleration);
      Jet next = kicked<Model>(jet, mid, mid_per_u, mid_a, fields, impulse);
      next.x += length[i] * mid_per_u * mid.px;
      next.y += length[i] * mid_per_u * mid.py;
      if constexpr (Model::envelope) {
        // Φ where it was gathered, and its gradient over the second half of the sub-step.
        next.quiver = kappa * kappa * light[i].v[2] +
                      impulse * mid_per_u * (fields.light_x * mid.px + fields.light_y * mid.py);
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
