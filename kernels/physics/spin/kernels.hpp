#pragma once

#include "kernels/core/module.hpp"
#include "settings.hpp"

namespace aqwake::kernels::spin {

/// Turns a spin through a kick, by the Thomas–BMT equation for the spin in the rest frame:
///
///     dS/dz = (κ/v_z) S × [(a + 1/γ) B − aγ/(γ + 1) (v·B) v − (a + 1/(γ + 1)) v × E]
///
/// a is the anomaly (g − 2)/2. The turn is exact for the velocity in the middle of the kick.
KOKKOS_INLINE_FUNCTION void precess(double* spin, const Momentum& before, const Momentum& after,
                                    const BeamFields& f, double impulse, double anomaly) {
  const double gamma = 0.5 * (before.gamma + after.gamma), per_sum = 0.5 / gamma;
  const double vx = per_sum * (before.x + after.x), vy = per_sum * (before.y + after.y),
               vz = per_sum * (before.z + after.z);
  const double bx = f.wy - f.ey, by = f.ex - f.wx;
  const double of_b = anomaly + 1 / gamma, of_e = anomaly + 1 / (gamma + 1);
  const double along = anomaly * gamma / (gamma + 1) * (vx * bx + vy * by + vz * f.bz);
  const double scale = impulse / vz;
  const double x = scale * (of_b * bx - along * vx - of_e * (vy * f.ez - vz * f.ey));
  const double y = scale * (of_b * by - along * vy - of_e * (vz * f.ex - vx * f.ez));
  const double z = scale * (of_b * f.bz - along * vz - of_e * (vx * f.ey - vy * f.ex));
  // Boris's rotation, with tan(θ/2) along the axis.
  const double square = x * x + y * y + z * z, angle = std::sqrt(square);
  const double to_tangent = angle < 0.01 ? 0.5 + square / 24 : std::tan(0.5 * angle) / angle;
  const double tx = to_tangent * x, ty = to_tangent * y, tz = to_tangent * z;
  const double ux = spin[0] + spin[1] * tz - spin[2] * ty,
               uy = spin[1] + spin[2] * tx - spin[0] * tz,
               uz = spin[2] + spin[0] * ty - spin[1] * tx;
  const double twice = 2 / (1 + to_tangent * to_tangent * square);
  spin[0] += twice * (uy * tz - uz * ty);
  spin[1] += twice * (uz * tx - ux * tz);
  spin[2] += twice * (ux * ty - uy * tx);
}

/// The spin is the vector that a particle carries. `Base` is the Module of a line or of a volume.
template <class Base, bool on_lines>
struct Precession : Base {
  explicit Precession(Registry& registry)
      : Base(registry, registry.sizes().has_lines() == on_lines &&
                           registry.sizes().modules.has<Settings>()) {}

  Array<double> anomalies = this->shared("spin_anomalies", this->sizes().moving_beams);

  KOKKOS_INLINE_FUNCTION bool watches_kicks(const Lane& lane, int beam) const {
    return lane.all.beams.moving(beam).carries;
  }
  KOKKOS_INLINE_FUNCTION void after_kick(const Lane& lane, int beam, Traveller& traveller,
                                         const Kick& kick) const {
    if (const MovingBeam& own = lane.all.beams.moving(beam); own.carries) {
      precess(traveller.carried, kick.before, traveller.p, kick.fields,
              own.charge_to_mass * kick.length, anomalies(beam));
    }
  }
};

using Kernels = Precession<Module, true>;

} // namespace aqwake::kernels::spin
