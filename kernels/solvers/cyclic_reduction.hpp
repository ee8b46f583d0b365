#pragma once

#include "field_equation.hpp"

namespace aqwake::kernels {

/// The equation below·x[i − reach] + x[i] + above·x[i + reach] = value.
template <class Scalar>
struct ReducedRow {
  Scalar below, above, value;
};

/// Solves one diagonally dominant field equation with a whole team, by parallel cyclic
/// reduction: log₂(rows) rounds, each of which doubles the reach of every row.
/// `work` has room for 2·rows.
template <class Worker, class Scalar>
KOKKOS_INLINE_FUNCTION void
solve_by_cyclic_reduction(const Worker& worker, int rows, const Stencil& laplacian,
                          const FieldEquation<Scalar>& equation, ReducedRow<Scalar>* work) {
  using Equation = ReducedRow<Scalar>;
  const double *below = laplacian.below, *above = laplacian.above;
  Scalar* solution = equation.values;
  Equation* current = work;
  Equation* next = work + rows;
  worker.each(rows, [&](int i) {
    const Scalar inverse = Scalar(1) / (Scalar(laplacian.at[i] - equation.chi[i]) - equation.shift);
    current[i] = {(i > 0 ? below[i] : 0) * inverse, (i + 1 < rows ? above[i] : 0) * inverse,
                  solution[i] * inverse};
  });
  for (int reach = 1; reach < rows; reach *= 2) {
    worker.sync();
    worker.each(rows, [&](int i) {
      const Equation none{Scalar(0), Scalar(0), Scalar(0)};
      const Equation own = current[i];
      const Equation lower = i >= reach ? current[i - reach] : none;
      const Equation upper = i + reach < rows ? current[i + reach] : none;
      const Scalar inverse =
          Scalar(1) / (Scalar(1) - (own.below * lower.above + own.above * upper.below));
      next[i] = {-own.below * lower.below * inverse, -own.above * upper.above * inverse,
                 (own.value - (own.below * lower.value + own.above * upper.value)) * inverse};
    });
    Equation* const done = next;
    next = current;
    current = done;
  }
  worker.each(rows, [&](int i) { solution[i] = current[i].value; });
  worker.sync();
}

} // namespace aqwake::kernels
