#pragma once

#include "kernels/core/lane.hpp"

namespace aqwake::kernels {

/// The transverse Laplacians, by the first row of their stencils.
enum class Laplacian {
  /// Δ⊥ − 1/r² of a vector's component that has no divergence at the wall.
  free = static_cast<int>(GridCoefficient::free_below),
  /// The same, of one that is zero there.
  pinned = static_cast<int>(GridCoefficient::pinned_below),
  /// Δ⊥ of a scalar that is zero there.
  scalar = static_cast<int>(GridCoefficient::scalar_below)
};

KOKKOS_INLINE_FUNCTION Stencil stencil_of(const Lane& lane, Laplacian laplacian) {
  return lane.stencil(static_cast<GridCoefficient>(laplacian));
}

/// (Δ⊥ − χ − c) f = S on one layer, for a real or a complex f.
///
/// Every field is solved in this form. A *field solver* is any object that can be called with a
/// lane and such an equation; it may put the work off until its executor ends the stage.
template <class Scalar>
struct FieldEquation {
  Laplacian laplacian;
  const double* chi;
  Scalar shift;   ///< c
  Scalar* values; ///< S, which the solver replaces by f
};

} // namespace aqwake::kernels
