#pragma once

#include "kernels/core/module.hpp"
#include "settings.hpp"

namespace aqwake::kernels::scattering {

/// Numbers between 0 and 1 that follow from a key alone, by the SplitMix64 generator. So they do
/// not depend on threads, lanes or ranks.
struct Draw {
  std::uint64_t state;

  KOKKOS_INLINE_FUNCTION std::uint64_t bits() {
    std::uint64_t z = state += 0x9e3779b97f4a7c15ULL;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
  }
  KOKKOS_INLINE_FUNCTION double operator()() {
    return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52;
  }
};

/// Multiple Coulomb scattering, as a Gaussian random walk of p⊥ that keeps the energy. Over a drift
/// of length ℓ a kick δθ also moves the particle by ℓ(δθ/2 + δθ′/√12), with δθ′ independent of it.
/// `Base` is the Module of a line or of a volume.
template <class Base, bool on_lines>
struct RandomWalk : Base {
  explicit RandomWalk(Registry& registry)
      : Base(registry, registry.sizes().has_lines() == on_lines &&
                           registry.sizes().modules.has<Settings>()) {}

  Array<Gained> table =
      this->shared("scattering_table", this->sizes().modules.template get<Settings>().table.size());
  Array<Scatterer> scatterers = this->shared("scatterers", this->sizes().moving_beams);

  KOKKOS_INLINE_FUNCTION double gained_at(double z) const {
    int low = 0, high = table.count() - 1;
    while (high - low > 1) {
      const int middle = (low + high) / 2;
      (table(middle).z <= z ? low : high) = middle;
    }
    const Gained &a = table(low), &b = table(high);
    return a.variance + (b.variance - a.variance) * (z - a.z) / (b.z - a.z);
  }

  KOKKOS_INLINE_FUNCTION bool changes_drifts(const Lane& /*lane*/, int beam) const {
    return scatterers(beam).on;
  }
  KOKKOS_INLINE_FUNCTION void after_drift(const Lane& lane, int beam, Traveller& traveller,
                                          double from) const {
    const double variance = scatterers(beam).on ? gained_at(traveller.z) - gained_at(from) : 0;
    if (!(variance > 0)) {
      return;
    }
    Draw key{scatterers(beam).seed ^
             (static_cast<std::uint64_t>(traveller.index) << 32 | traveller.draws++)};
    Draw draw{key.bits()};
    Momentum& p = traveller.p;
    const double rms =
        std::fabs(lane.all.beams.moving(beam).charge_to_mass) * p.gamma / p.z * std::sqrt(variance);
    const double size = rms * std::sqrt(-2 * std::log(draw())), phase = 6.283185307179586 * draw();
    const double x = size * std::cos(phase), y = size * std::sin(phase);
    const double arm = (traveller.z - from) / p.z;
    traveller.at.x += arm * (0.5 * x + rms * (draw() - 0.5));
    traveller.at.y += arm * (0.5 * y + rms * (draw() - 0.5));
    p.x += x;
    p.y += y;
  }
};

using Kernels = RandomWalk<Module, true>;

} // namespace aqwake::kernels::scattering
