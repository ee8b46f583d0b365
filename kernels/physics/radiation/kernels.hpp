#pragma once

#include "kernels/core/module.hpp"
#include "settings.hpp"

/// Radiation reaction on beam particles, as the classical drag along their momentum:
///
///     dγ/ds = −strength·γ²·W⊥²
namespace aqwake::kernels::radiation {

struct Drag {
  double strength;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(KickEnd& p, const BeamFields& f,
                                              double length) const {
    const double share = strength * length * p.gamma * (f.wx * f.wx + f.wy * f.wy);
    const double radiated = share * p.gamma;
    p.drag_loss += radiated;
    p.gamma -= radiated;
    p.px -= share * p.px;
    p.py -= share * p.py;
  }
};

struct Kernels : Module {
  explicit Kernels(Registry& registry)
      : Module(registry, registry.sizes().modules.has<Settings>()) {}

  Array<double> strengths = shared("radiation_strengths", sizes().moving_beams);

  KOKKOS_INLINE_FUNCTION Drag beam_force(int beam) const {
    return {in_use() ? strengths(beam) : 0};
  }
};

} // namespace aqwake::kernels::radiation
