#pragma once

#include "jet_arrays.hpp"
#include "kernels/fields/field_arrays.hpp"
#include "kernels/geometry/shape.hpp"

#include <cmath>

namespace aqwake::kernels {

/// Below this γ − p_z a jet moves with the window, and is not followed further.
inline constexpr double least_u = 0.02;

/// The parts of the model that decide what a jet holds.
template <Geometry geometry_, bool out_of_plane_, bool ponderomotive_ = false>
struct JetModel {
  static constexpr Geometry geometry = geometry_;
  static constexpr bool out_of_plane = out_of_plane_;
  static constexpr bool ponderomotive = ponderomotive_;
  static constexpr bool round = has_axis(geometry);
  static constexpr bool has_y = out_of_plane && round;
  static constexpr int components = jet_components(geometry, out_of_plane);
};

/// psi = u − 1, with u = γ − p_z, keeps the digits of ions and of weak wakes.
struct Jet {
  JetReal x, y, px, py, psi;
  JetReal quiver = 0; ///< κ²Φ, the mean square of the momentum of its fast oscillation
};

/// The fields at a jet, along its own x and y.
struct JetFields {
  JetReal ex, ey, ez, wx, wy, bz;
  JetReal phi_x = 0, phi_y = 0, phi_s = 0; ///< κ/2 times the derivatives of Φ
};

/// A position as its distance from the axis and the direction in which that grows.
struct RadialFrame {
  JetReal distance, cos, sin;
};

template <class Model>
KOKKOS_FORCEINLINE_FUNCTION RadialFrame frame_of(JetReal x, JetReal y) {
  if constexpr (Model::has_y) {
    const JetReal distance = std::sqrt(x * x + y * y);
    const JetReal inverse = 1 / at_least(distance, JetReal(1e-30));
    return {distance, x * inverse, y * inverse};
  } else {
    return {std::fabs(x), std::copysign(JetReal(1), x), 0};
  }
}

/// a = dz/dζ = v_z/(1 − v_z), which needs no square root.
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION JetReal dz_dzeta(const Jet& jet, JetReal per_u) {
  JetReal excess = jet.px * jet.px - jet.psi * (2 + jet.psi);
  if constexpr (Model::out_of_plane) {
    excess += jet.py * jet.py;
  }
  if constexpr (Model::ponderomotive) {
    excess += jet.quiver;
  }
  return JetReal(0.5) * excess * per_u * per_u;
}

/// Fields along the axes of a jet from the quads {E_x, E_z, W} and {E_y, B_z, V} of the grid.
template <class Model>
KOKKOS_FORCEINLINE_FUNCTION JetFields fields_at(const JetQuad& in_plane, const JetQuad& out,
                                                JetReal cos, JetReal sin) {
  const JetReal ex = in_plane[InPlane::ex], ez = in_plane[InPlane::ez], w = in_plane[InPlane::w];
  if constexpr (Model::has_y) {
    return {cos * ex - sin * out[OutOfPlane::ey],
            sin * ex + cos * out[OutOfPlane::ey],
            ez,
            cos * w - sin * out[OutOfPlane::v],
            sin * w + cos * out[OutOfPlane::v],
            out[OutOfPlane::bz]};
  } else if constexpr (Model::round) {
    return {cos * ex, 0, ez, cos * w, 0, 0};
  } else if constexpr (Model::out_of_plane) {
    return {ex, out[OutOfPlane::ey], ez, w, out[OutOfPlane::v], out[OutOfPlane::bz]};
  } else {
    return {ex, 0, ez, w, 0, 0};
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
  if constexpr (Model::out_of_plane) {
    force_x += at.py * per_u * f.bz;
    work += at.py * f.wy;
    from.py += impulse * (f.ey + a * f.wy - at.px * per_u * f.bz);
  }
  if constexpr (Model::ponderomotive) {
    force_x -= per_u * f.phi_x;
    work += f.phi_s;
    from.py -= impulse * per_u * f.phi_y;
  }
  from.px += impulse * force_x;
  from.psi = at_least(from.psi + impulse * (work * per_u - f.ez), JetReal(least_u - 1));
  return from;
}

/// A model with every component, which can stand for any other.
using AnyJet = JetModel<Geometry::cylindrical, true>;

/// A jet of any model, with zeros for what that lacks.
KOKKOS_INLINE_FUNCTION Jet stored_jet(const JetReal* jets, int components, int place) {
  const JetReal* first = jets + jet_offset(place, components);
  const auto get = [&](JetComponent component) {
    const int index = static_cast<int>(component);
    return index < components ? first[index * tile_jets] : JetReal(0);
  };
  return {get(JetComponent::x),  get(JetComponent::y),   get(JetComponent::px),
          get(JetComponent::py), get(JetComponent::psi), 0};
}

/// γ − 1.
KOKKOS_FORCEINLINE_FUNCTION JetReal kinetic_energy(JetReal psi, JetReal a) {
  return psi + a * (1 + psi);
}

} // namespace aqwake::kernels
