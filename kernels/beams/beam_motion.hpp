#pragma once

#include "beam_arrays.hpp"

#include <cmath>

/// The equations of motion of beam particles. They have no branch that a compiler cannot turn into
/// a select. `full` adds what few runs have: B_z, a ponderomotive potential and the forces of
/// modules.
namespace aqwake::kernels {

/// A particle slower than this, in mc, has stopped: s is no longer a clock for it.
inline constexpr double least_pz = 0.1;

/// The fields at a beam particle, in Cartesian components; zero beyond the wall.
struct BeamFields {
  double ex = 0, ey = 0, ez = 0, wx = 0, wy = 0, bz = 0;
  double phi_x = 0, phi_y = 0, phi_zeta = 0; ///< the gradient of Φ
};

struct Rates {
  double per_pz;
  double slip;    ///< 1/v_z − 1, at which the particle falls back in the window
  double lag = 0; ///< (1 − v_z)/(1 + v_z)
};

struct Momentum {
  double x, y, z, gamma;

  /// All for one division.
  KOKKOS_FORCEINLINE_FUNCTION Rates rates() const {
    const double shared = 1 / (z * (gamma + z));
    const double slip = shared * (1 + x * x + y * y);
    return {shared * (gamma + z), slip, slip * z * z * shared};
  }
};

struct Position {
  double x, y, zeta;
};

KOKKOS_FORCEINLINE_FUNCTION Position position_of(const BeamParticle& p) {
  return {p.x, p.y, p.zeta};
}
KOKKOS_FORCEINLINE_FUNCTION Momentum momentum_of(const BeamParticle& p) {
  return {p.px, p.py, p.pz, p.gamma};
}

/// Zero for a particle that has stopped, and else one; and the γ that it has lost to drag.
struct Kicked {
  Momentum p;
  double going, drag_loss;
};

/// The momenta at the end of a kick, which a module's force may change; p_z follows from them.
/// A force that takes energy out of the simulation adds that to `drag_loss`.
struct KickEnd {
  double px, py, gamma, drag_loss;
};

struct NoForce {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(KickEnd& /*p*/, const BeamFields& /*f*/,
                                              double /*length*/) const {}
};

/// Advances momenta over a length, with the velocity that `rates` belong to:
///
///     dp⊥/ds = κ[W⊥ + (1/v_z − 1) E⊥ + p⊥ × B_z/p_z]      dγ/ds = κ(E_z + p⊥·E⊥/p_z)
///
/// A ponderomotive potential adds −κ²∇⊥Φ/(2p_z) and κ²∂ζΦ/(2p_z), which holds for γ well above a₀.
/// B_z turns p⊥ without changing its size. A particle that would stop keeps its momenta.
template <bool full, class Force = NoForce>
KOKKOS_FORCEINLINE_FUNCTION Kicked kick(const Momentum& p, const Rates& rates, const BeamFields& f,
                                        const MovingBeam& beam, double length,
                                        const Force& force = {}) {
  const double impulse = beam.charge_to_mass * length;
  const double per_pz = rates.per_pz;
  double change_x = impulse * (f.wx + rates.slip * f.ex);
  double change_y = impulse * (f.wy + rates.slip * f.ey);
  double ez = f.ez;
  if constexpr (full) {
    const double per_phi = 0.5 * beam.charge_to_mass * per_pz;
    change_x -= impulse * per_phi * f.phi_x;
    change_y -= impulse * per_phi * f.phi_y;
    ez += per_phi * f.phi_zeta;
    const double turn = 0.5 * impulse * f.bz * per_pz;
    const double mid_x = p.x + 0.5 * change_x, mid_y = p.y + 0.5 * change_y;
    const double scale = 2 * turn / (1 + turn * turn);
    change_x += scale * (mid_y - turn * mid_x);
    change_y -= scale * (mid_x + turn * mid_y);
  }
  const double work = (p.x + 0.5 * change_x) * f.ex + (p.y + 0.5 * change_y) * f.ey;
  KickEnd end{p.x + change_x, p.y + change_y, p.gamma + impulse * (ez + per_pz * work), 0};
  if constexpr (full) {
    force(end, f, length);
  }
  const double x = end.px, y = end.py, gamma = end.gamma;
  const double z_squared = gamma * std::fabs(gamma) - 1 - x * x - y * y;
  const bool going = z_squared > least_pz * least_pz;
  const double z = std::sqrt(std::fabs(z_squared));
  return {{going ? x : p.x, going ? y : p.y, going ? z : p.z, going ? gamma : p.gamma},
          going ? 1.0 : 0.0,
          going ? end.drag_loss : 0};
}

/// Advances a position over a length, with the velocity of `at`.
KOKKOS_FORCEINLINE_FUNCTION Position drift(const Position& from, const Momentum& at,
                                           const Rates& rates, double length) {
  return {from.x + length * rates.per_pz * at.x, from.y + length * rates.per_pz * at.y,
          from.zeta + length * rates.slip};
}

} // namespace aqwake::kernels
