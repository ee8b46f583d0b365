#pragma once

#include "kernels/solvers/field_equation.hpp"

namespace aqwake::kernels {

/// (L − χ − 2∂s∂ζ) f = S, by Crank–Nicolson with weight θ in s and BDF2 in ζ.
///
/// All that the next step needs of this one is a single number a node, its `memory`:
/// (1 − θ)·[(L − χ) f − S] + 2∂ζf/Δs, with that step's θ and Δs.
class WaveEquation {
public:
  KOKKOS_INLINE_FUNCTION WaveEquation(const Step& step, double h)
      : rate_(step.per_ds / h), per_theta_(1 / step.theta), next_rate_(step.next_per_ds / h),
        next_explicit_(1 - step.next_theta) {}

  /// With the Laplacian at the new step alone.
  KOKKOS_INLINE_FUNCTION WaveEquation fully_implicit() const {
    WaveEquation equation = *this;
    equation.per_theta_ = 1;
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
  KOKKOS_FORCEINLINE_FUNCTION double next_memory(double f, double f1, double f2,
                                                 double memory) const {
    const double slope = 3 * f - 4 * f1 + f2;
    return next_explicit_ * per_theta_ * (rate_ * slope - memory) + next_rate_ * slope;
  }

private:
  double rate_, per_theta_, next_rate_, next_explicit_;
};

} // namespace aqwake::kernels
