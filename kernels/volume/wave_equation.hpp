#pragma once

#include "lane.hpp"

namespace aqwake::kernels::volume {

/// (Δ⊥ − χ) f − S = ∂s T, with T = 2∂ζf + more, by Crank–Nicolson with weight θ in s and BDF2 in ζ.
///
/// As in kernels::WaveEquation, the next step needs one number an entry, its memory:
/// (1 − θ)·∂s T + T/Δs, with that step's θ and Δs.
class WaveEquation {
public:
  KOKKOS_INLINE_FUNCTION explicit WaveEquation(const Lane& lane)
      : per_h_(1 / lane.h), rate_(lane.step.per_ds),
        per_theta_(lane.step.forgets ? 0 : 1 / lane.step.theta), next_rate_(lane.step.next_per_ds),
        next_explicit_(1 - lane.step.next_theta),
        lead_(lane.step.next_theta == 1 ? lane.step.lead : 0) {
    if (lane.all.physics.fast_fields) {
      rate_ /= lane.share_under_way(lane.step.s_before, lane.step.s);
      next_rate_ /= lane.share_under_way(lane.step.s, lane.step.s_next);
    }
  }

  /// What f is multiplied by on the left.
  KOKKOS_FORCEINLINE_FUNCTION double shift() const { return 3 * rate_ * per_h_ * per_theta_; }
  /// T without the new f. `f1` and `f2` are the field one and two layers back.
  KOKKOS_FORCEINLINE_FUNCTION double known(double f1, double f2, double more = 0) const {
    return (f2 - 4 * f1) * per_h_ + more;
  }
  /// What to add to S.
  KOKKOS_FORCEINLINE_FUNCTION double right_side(double known, double memory) const {
    return per_theta_ * (rate_ * known - memory);
  }
  KOKKOS_FORCEINLINE_FUNCTION void remember(const Past& memory, int j, double f,
                                            double known) const {
    const double t = known + 3 * per_h_ * f;
    memory.mean[j] = static_cast<float>(next_explicit_ * right_side(t, memory[j]) +
                                        next_rate_ * (t + lead_ * (t - memory.last[j])));
    memory.last[j] = static_cast<float>(t);
  }

private:
  double per_h_, rate_, per_theta_, next_rate_, next_explicit_, lead_;
};

/// The shift of a lane's wave equations, with what modules add.
template <class Modules>
KOKKOS_INLINE_FUNCTION double wave_shift(const Lane& lane, const Modules& modules) {
  double shift = WaveEquation(lane).shift();
  modules.each([&](const auto& module) { shift += module.extra_shift(lane); });
  return shift;
}

} // namespace aqwake::kernels::volume
