#pragma once

#include "kernels/core/module.hpp"
#include "line.hpp"

namespace aqwake::kernels::beamline {

/// Of the phase of a sub-step in the wake. A transfer matrix is then good to a part in 10 000.
inline constexpr double share_of_phase = 0.2;

/// External fields on beam particles. `Base` is the Module of a line or of a volume.
template <class Base, bool on_lines>
struct Steering : Base {
  explicit Steering(Registry& registry)
      : Base(registry, registry.sizes().has_lines() == on_lines &&
                           registry.sizes().modules.has<Settings>()) {}

  Array<Element> elements =
      this->shared("elements", this->sizes().modules.template get<Settings>().elements.size());
  Array<Instruction> code =
      this->shared("element_code", this->sizes().modules.template get<Settings>().code.size());
  Scales scales = this->sizes().modules.template get<Settings>().scales;

  KOKKOS_INLINE_FUNCTION bool changes_drifts(const Lane& lane, int /*beam*/) const {
    const double from = lane.all.physics.z_at(lane.step.s, (lane.layer + block_layers) * lane.h);
    for (int k = 0; k < elements.count() && elements(k).start < lane.step.s_next; ++k) {
      if (elements(k).end > from) {
        return true;
      }
    }
    return false;
  }

  template <class AnyEscort>
  KOKKOS_INLINE_FUNCTION void steer(const AnyEscort& escort, Traveller& traveller, double to,
                                    double tilt) const {
    const CoreArrays& all = escort.lane.all;
    Line{elements.data, elements.count(), code.data, scales}.steer(
        escort, traveller, to, tilt, all.beams.moving(escort.beam).charge_to_mass,
        share_of_phase * all.physics.substep_phase);
  }
};

using Kernels = Steering<Module, true>;

} // namespace aqwake::kernels::beamline
