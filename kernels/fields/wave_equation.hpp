#pragma once

#include "kernels/solvers/field_equation.hpp"

namespace aqwake::kernels {

/// (L − χ − 2∂s∂ζ) f = S, by Crank–Nicolson with weight θ in s and BDF2 in ζ.
///
/// All that the next step needs of this one is a single number a node, its `memory`:
/// (1 − θ)·[(L − χ) f − S] + 2∂ζf/Δs, with that step's θ and Δs. With θ = 1 the
/// difference in s may be of second order, as the others are. Light that stands still for a part of
/// a step takes a step that is shorter by as much.
class WaveEquation {
public:
  KOKKOS_INLINE_FUNCTION explicit WaveEquation(const Lane& lane)
      : rate_(lane.step.per_ds / lane.h), per_theta_(lane.step.forgets ? 0 : 1 / lane.step.theta),
        next_rate_(lane.step.next_per_ds / lane.h), next_explicit_(1 - lane.step.next_theta),
        lead_(lane.step.next_theta == 1 ? lane.step.lead : 0) {
    if (lane.all.physics.fast_fields) {
      rate_ /= lane.share_under_way(lane.step.s_before, lane.step.s);
      next_rate_ /= lane.share_under_way(lane.step.s, lane.step.s_next);
    }
  }

  /// With the Laplacian at the new step alone.
  KOKKOS_INLINE_FUNCTION WaveEquation fully_implicit() const {
    WaveEquation equation = *this;
    equation.per_theta_ = per_theta_ > 0 ? 1 : 0;
    equation.next_explicit_ = 0;
    return equation;
  }

  /// The c of its FieldEquation.
  KOKKOS_FORCEINLINE_FUNCTION double shift() const { return 3 * rate_ * per_theta_; }
  /// `f1` and `f2` are the field one and two layers back.
  KOKKOS_FORCEINLINE_FUNCTION double right_side(double source, double f1, double f2,
                                                double memory) const {
    return source + per_theta_ * (rate_ * (f2 - 4 * f1) - memory);
  }
  /// The bracket follows from the equation just solved, with no stencil.
  KOKKOS_FORCEINLINE_FUNCTION void remember(const Past& memory, int l, double f, double f1,
                                            double f2) const {
    const double slope = 3 * f - 4 * f1 + f2;
    memory.mean[l] = next_explicit_ * per_theta_ * (rate_ * slope - memory[l]) +
                     next_rate_ * (slope + lead_ * (slope - memory.last[l]));
    memory.last[l] = slope;
  }

private:
  double rate_, per_theta_, next_rate_, next_explicit_, lead_;
};

} // namespace aqwake::kernels
