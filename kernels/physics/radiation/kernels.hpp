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

/// `Base` is the Module of a line or of a volume.
template <class Base, bool on_lines>
struct Forces : Base {
  explicit Forces(Registry& registry)
      : Base(registry, registry.sizes().has_lines() == on_lines &&
                           registry.sizes().modules.has<Settings>()) {}

  Array<double> strengths = this->shared("radiation_strengths", this->sizes().moving_beams);

  KOKKOS_INLINE_FUNCTION Drag beam_force(int beam) const {
    return {this->in_use() ? strengths(beam) : 0};
  }
};

using Kernels = Forces<Module, true>;

} // namespace aqwake::kernels::radiation
