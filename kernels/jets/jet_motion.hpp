#pragma once

#include "kernels/core/quad.hpp"
#include "kernels/geometry/shape.hpp"

#include <cmath>

namespace aqwake::kernels {

/// Below this γ − p_z a jet is as good as trapped, and is not followed further.
inline constexpr double least_u = 0.02;

/// The parts of the model that decide what a jet holds.
template <Geometry geometry_, bool third_, bool envelope_ = false>
struct JetModel {
  static constexpr Geometry geometry = geometry_;
  static constexpr bool third = third_;
  static constexpr bool envelope = envelope_;
  static constexpr bool round = geometry == Geometry::cylindrical;
  static constexpr bool has_y = third && round;
  static constexpr int components = 4 + int{third} + int{has_y};
};

/// psi = u − 1, with u = γ − p_z, keeps the digits of ions and of weak wakes.
struct Jet {
  JetReal x, y, px, py, psi;
  JetReal quiver = 0; ///< κ²Φ, the mean square of the momentum that envelope lasers give it
};

/// The fields at a jet, along its own x and y.
struct JetFields {
  JetReal ex, ey, ez, wx, wy, bz;
  JetReal light_x = 0, light_y = 0, light_s = 0; ///< κ/2 times the derivatives of Φ
};

/// A position as its distance from the axis and the direction in which that grows.
struct Bearing {
  JetReal distance, cos, sin;
};

template <class Model>
KOKKOS_FORCEINLINE_FUNCTION Bearing bearing_of(JetReal x, JetReal y) {
  if constexpr (Model::has_y) {
    const JetReal distance = std::sqrt(x * x + y * y);
    const JetReal inverse = 1 / at_least(distance, JetReal(1e-30));
    return {distance, x * inverse, y * inverse};
  } else {
    return {std::fabs(x), std::copysign(JetReal(1), x), 0};
  }
}

/// a = v_z/(1 − v_z), which needs no square root.
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION JetReal acceleration(const Jet& jet, JetReal per_u) {
  JetReal excess = jet.px * jet.px - jet.psi * (2 + jet.psi);
  if constexpr (Model::third) {
    excess += jet.py * jet.py;
  }
  if constexpr (Model::envelope) {
    excess += jet.quiver;
  }
  return JetReal(0.5) * excess * per_u * per_u;
}

/// Fields along the axes of a jet from the quads {E_x, E_z, W} and {E_y, B_z, V} of the grid.
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION JetFields fields_at(const JetQuad& in_plane,
                                                const JetQuad& out_of_plane, JetReal cos,
                                                JetReal sin) {
  const JetReal* in = in_plane.v;
  const JetReal* out = out_of_plane.v;
  if constexpr (Model::has_y) {
    return {cos * in[0] - sin * out[0], sin * in[0] + cos * out[0], in[1],
            cos * in[2] - sin * out[2], sin * in[2] + cos * out[2], out[1]};
  } else if constexpr (Model::round) {
    return {cos * in[0], 0, in[1], cos * in[2], 0, 0};
  } else if constexpr (Model::third) {
    return {in[0], out[0], in[1], in[2], out[2], out[1]};
  } else {
    return {in[0], 0, in[1], in[2], 0, 0};
  }
}

/// `from`, with its momenta advanced at the rates of `at` over a length times charge/mass:
///
///     ∂ζ p⊥ = κ(E⊥ + a W⊥ + (p⊥ × B_z − κ∇⊥Φ/2)/u)
///     ∂ζ u = κ((p⊥·W⊥ + κ∂sΦ/2)/u − E_z)
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION Jet kicked(Jet from, const Jet& at, JetReal per_u, JetReal a,
                                       const JetFields& f, JetReal impulse) {
  JetReal force_x = f.ex + a * f.wx;
  JetReal work = at.px * f.wx;
  if constexpr (Model::third) {
    force_x += at.py * per_u * f.bz;
    work += at.py * f.wy;
    from.py += impulse * (f.ey + a * f.wy - at.px * per_u * f.bz);
  }
  if constexpr (Model::envelope) {
    force_x -= per_u * f.light_x;
    work += f.light_s;
    from.py -= impulse * per_u * f.light_y;
  }
  from.px += impulse * force_x;
  from.psi = at_least(from.psi + impulse * (work * per_u - f.ez), JetReal(least_u - 1));
  return from;
}

/// γ − 1.
KOKKOS_FORCEINLINE_FUNCTION JetReal kinetic_energy(JetReal psi, JetReal a) {
  return psi + a * (1 + psi);
}

} // namespace aqwake::kernels
