#pragma once

#include "kernels/geometry/shape.hpp"
#include "kernels/solvers/field_equation.hpp"

#include <cmath>

/// What the light-front scheme does about the errors of its cells.
///
/// **Smoothing.** The splines of gather and deposit each smooth by Δx²Δ⊥/8, and the stencils add
/// their own. That slows a plasma wave, whose phase is then wrong far behind its driver. Each is
/// undone to second order, where it enters.
///
/// **False charge.** W is integrated along ζ, so charge that the jets' current fails to conserve,
/// as at a spike, would stay in it for good. It is made to diffuse away, at a rate D:
///
///     ∂ζ W += D ∂x(div W − ρ + j_z + ∂s E_z)
///
/// With ∂s E_z in it, this would amplify waves longer than the step if D were above about Δs/8. It
/// is no more than two skin depths, so that long steps and QSA treat a spike alike.
namespace aqwake::kernels::corrections {

// Shares of Δx²Δ⊥: of both splines, and of the trapezoid rule.
inline constexpr double splines = 1.0 / 4, trapezoid = 1.0 / 12;

/// The trapezoid rule along ζ slows a plasma wave too, by nΔζ²/12, which a slightly stronger force
/// makes up for. Nothing is sharpened in a spike, or where a cell is as wide as the skin depth.
struct Sharpening {
  static constexpr double spike = 10; // times the plasma's density
  double density, quickening, per_spike;

  KOKKOS_INLINE_FUNCTION explicit Sharpening(const Lane& lane)
      : density(lane.step.peak_density), quickening(2 * trapezoid * lane.h * lane.h),
        per_spike(1 / at_least(spike * density, 1e-100)) {}

  KOKKOS_FORCEINLINE_FUNCTION double gain(double chi) const {
    return 1 + quickening * at_most(chi, density);
  }
  /// What the correction is divided by.
  KOKKOS_FORCEINLINE_FUNCTION double doubt(double chi, double cell_squared) const {
    const double unresolved = chi * (per_spike + 2 * cell_squared);
    return 1 + unresolved * unresolved;
  }
};

/// Sets the jets' forces from the rows that hold them as they are.
template <class Worker>
KOKKOS_INLINE_FUNCTION void sharpen_forces(const Worker& worker, const Lane& lane) {
  const CorrectionArrays& own = lane.all.corrections;
  const Stencil vector = stencil_of(lane, Laplacian::free);
  const Stencil scalar = stencil_of(lane, Laplacian::scalar);
  const double *ex = lane[own.force_ex], *ez = lane[own.force_ez], *w = lane[own.force_w];
  const double *cell_squared = lane[GridCoefficient::cell_squared],
               *chi = lane[lane.all.fields.chi];
  const Sharpening sharpening(lane);
  JetQuad* forces = lane[ForcePlane::in_plane];
  worker.sync();
  worker.each(lane.nodes, [&](int l) {
    const double share = cell_squared[l] / sharpening.doubt(chi[l], cell_squared[l]);
    const double gain = sharpening.gain(chi[l]);
    forces[l][InPlane::ex] = JetReal(gain * (ex[l] - splines * share * vector(ex, l)));
    forces[l][InPlane::ez] =
        JetReal(gain * (ez[l] - (splines + trapezoid) * share * scalar(ez, l)));
    forces[l][InPlane::w] = JetReal(gain * (w[l] - splines * share * vector(w, l)));
    forces[l][InPlane::rho] = 0;
  });
}

/// Light has a ∂s E_z that the differences follow too roughly.
KOKKOS_INLINE_FUNCTION bool cleans(const Physics& physics) {
  return physics.light_front && !physics.fast_fields;
}

/// Zero or one. In steps that make particles of the fast jets, their currents conserve charge, and
/// the noise of their density would heat them.
KOKKOS_INLINE_FUNCTION double cleaning_share(const Lane& lane) {
  const Step& step = lane.step;
  const bool particles = lane.all.physics.traced_beam && step.resolves(step.s - step.s_before);
  return cleans(lane.all.physics) && !particles ? 1 : 0;
}

/// 1/(D Δζ), the shift of the equation for the change of W.
KOKKOS_INLINE_FUNCTION double cleaning_shift(const Lane& lane) {
  constexpr double fastest = 2; // skin depths
  const double kp = at_least(std::sqrt(lane.step.peak_density), 1 / lane.all.mesh.wall);
  return at_least(8 * lane.step.per_lag, kp / fastest) / lane.h;
}

/// From a finished layer, for the next one's solve. A guess at W would bring the beams' noise in.
template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble_cleaning(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const CorrectionArrays& own = lane.all.corrections;
  const double *rho = lane[fields.rho], *jz = lane[fields.jz], *w = lane[fields.w];
  const double* slope = lane[fields.temporary];
  const Past mean_slope = lane.past(own.mean_slope);
  const double per_lag = lane.step.per_lag;
  const double* cell_squared = lane[GridCoefficient::cell_squared];
  const double* per_area = lane[GridCoefficient::per_area];
  double *held = lane[own.held], *right = lane[own.change];
  const Stencil scalar = stencil_of(lane, Laplacian::scalar);
  const Stencil vector = stencil_of(lane, Laplacian::free);
  const Stencil gradient = lane.stencil(GridCoefficient::gradient_below);
  // With this the laws of Gauss and Ampère give a plasma wave the same frequency.
  const double share = trapezoid / dimensions(lane.all.physics.geometry);
  worker.each(lane.nodes, [&](int l) {
    held[l] = rho[l] - jz[l] - share * cell_squared[l] * (scalar(rho, l) - scalar(jz, l));
  });
  worker.sync();
  worker.each(lane.nodes, [&](int l) {
    const double off_axis = per_area[l] > 0 ? 1 : 0;
    right[l] = off_axis * (gradient(held, l) - vector(w, l) - per_lag * (slope[l] - mean_slope[l]));
    mean_slope.keep(l, slope[l]);
  });
}

} // namespace aqwake::kernels::corrections
