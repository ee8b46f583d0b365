#pragma once

#include "wave_equation.hpp"

/// The in-plane fields of the conservative scheme: a wave equation for B, and E from the exact laws
/// of Ampère and Faraday. A linear plasma wave then has no group velocity, as it should.
///
///     (Δ⊥ − 1/r² − 2∂s∂ζ) B = ∂x j_z + ∂ζ j_x − ∂s j_x
///     ∂ζ W = −j_x − ∂s B
///     ∂x E_z = j_x + ∂s(E_x + B)
namespace aqwake::kernels::conservative {

/// The mid-layer field that the jets are to feel, which also moves the rows on by a layer.
///
/// It is the extrapolation 3/2·f − 1/2·f1, plus what the last push was short of: the true mid-layer
/// field (f + f1)/2 less the guess at it. The errors of successive pushes thus do not add up.
KOKKOS_FORCEINLINE_FUNCTION JetReal next_force(double f, double& f1, double& guess) {
  const double force = 2 * f - guess;
  guess = 1.5 * f - 0.5 * f1;
  f1 = f;
  return JetReal(force);
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void predict(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const ConservativeArrays& scheme = lane.all.conservative;
  JetQuad* forces = lane[ForcePlane::in_plane];
  const double *ex = lane[fields.ex], *ez = lane[fields.ez], *w = lane[fields.w];
  double *ex1 = lane[fields.ex1], *ez1 = lane[fields.ez1], *w1 = lane[fields.w1];
  double *ex_guess = lane[scheme.ex_guess], *ez_guess = lane[scheme.ez_guess];
  double* w_guess = lane[scheme.w_guess];
  worker.each(lane.nodes, [&](int l) {
    forces[l][InPlane::ex] = next_force(ex[l], ex1[l], ex_guess[l]);
    forces[l][InPlane::ez] = next_force(ez[l], ez1[l], ez_guess[l]);
    forces[l][InPlane::w] = next_force(w[l], w1[l], w_guess[l]);
    forces[l][InPlane::rho] = 0;
  });
}

/// ∂ζ j_x = χ(W + B) + rest. χB goes to the left; the rest, known half a layer back, is
/// extrapolated.
///
/// A plane's walls take the mean out of ∂x E_z, and so out of ∂x j_z. That mean is of second order
/// in ∂s, but without its current the mean of B grows as exp(2ζ/ℓ), so the source gets it back.
template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const ConservativeArrays& scheme = lane.all.conservative;
  const WaveEquation wave(lane.step, lane.h);
  const Stencil gradient = lane.stencil(GridCoefficient::gradient_below);
  const double *jx = lane[fields.jx], *jz = lane[fields.jz], *chi = lane[fields.chi];
  const double *jx1 = lane[fields.jx1], *chi1 = lane[fields.chi1], *ds_b1 = lane[scheme.ds_b1];
  const double *b1 = lane[fields.wave1], *b2 = lane[fields.wave2], *w1 = lane[fields.w1];
  const double* ex_guess = lane[scheme.ex_guess];
  const double *mean_b = lane[scheme.mean_b], *mean_j = lane[fields.mean_j];
  const double* memory = lane[fields.wave_memory];
  double *rest1 = lane[scheme.rest1], *right = lane[fields.wave];
  const double h = lane.h, per_h = 1 / h, per_lag = lane.step.per_lag;
  const auto lost_slope = scheme.lost_slope(lane.id);
  const double lost = h * (lost_slope.sum + 0.5 * lost_slope.latest);
  worker.each(lane.nodes, [&](int l) {
    const double ds_b = per_lag * (2 * b1[l] - b2[l] - mean_b[l]);
    const double w = w1[l] - 0.5 * h * (jx[l] + jx1[l] + ds_b + ds_b1[l]);
    const double rest = (jx[l] - jx1[l]) * per_h - 0.5 * (chi[l] + chi1[l]) * ex_guess[l];
    const double source = gradient(jz, l) + 1.5 * rest - 0.5 * rest1[l] + chi[l] * (w + lost) -
                          per_lag * (jx[l] - mean_j[l]);
    rest1[l] = rest;
    right[l] = wave.right_side(source, b1[l], b2[l], memory[l]);
  });
}

/// Integrates the ∂x E_z that `finish` leaves inwards from E_z = 0 at the wall. A plane has two
/// such walls.
template <class Worker>
KOKKOS_INLINE_FUNCTION void integrate_ez(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const ConservativeArrays& scheme = lane.all.conservative;
  const double *slope = lane[fields.temporary], *half_cell = lane[GridCoefficient::half_cell];
  double* ez = lane[fields.ez];
  const int last = lane.nodes - 1;
  worker.sync();
  worker.template scan<double>(
      lane.nodes,
      [&](int i) {
        const int l = last - i;
        return l > 0 ? half_cell[l - 1] * (slope[l] + slope[l - 1]) : 0;
      },
      [&](int i, double outside) { ez[last - i] = -outside; });
  if (!lane.has_axis()) {
    const double* x = lane[GridCoefficient::x];
    const double wall = lane.all.mesh.wall;
    const double tilt = ez[0] / (2 * wall);
    worker.sync();
    worker.each(lane.nodes, [&](int l) { ez[l] -= tilt * (wall - x[l]); });
    if (worker.rank() == 0) {
      scheme.lost_slope(lane.id).latest = -tilt;
      scheme.lost_slope(lane.id).sum -= tilt;
    }
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void finish(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const ConservativeArrays& scheme = lane.all.conservative;
  const WaveEquation wave(lane.step, lane.h);
  const double *b = lane[fields.wave], *jx = lane[fields.jx], *chi = lane[fields.chi];
  const double *ex1 = lane[fields.ex1], *w1 = lane[fields.w1], *ex_guess = lane[scheme.ex_guess];
  double *ex = lane[fields.ex], *w = lane[fields.w], *slope = lane[fields.temporary];
  double *jx1 = lane[fields.jx1], *chi1 = lane[fields.chi1], *ds_b1 = lane[scheme.ds_b1];
  double *b1 = lane[fields.wave1], *b2 = lane[fields.wave2], *memory = lane[fields.wave_memory];
  double *mean_b = lane[scheme.mean_b], *mean_e = lane[fields.mean_e];
  double *mean_j = lane[fields.mean_j], *gap_field = lane[scheme.gap_field];
  const double* vacuum = lane[scheme.vacuum];
  const double h = lane.h, per_lag = lane.step.per_lag, blend = lane.step.blend;
  worker.each(lane.nodes, [&](int l) {
    const double ds_b = per_lag * (b[l] - mean_b[l]);
    const double new_w = w1[l] - 0.5 * h * (jx[l] + jx1[l] + ds_b + ds_b1[l]);
    const double new_ex = new_w + b[l];
    // With the current of the kick that the jets are still owed.
    const double current =
        jx[l] + 0.5 * h * (chi[l] + chi1[l]) * (0.5 * (ex1[l] + new_ex) - ex_guess[l]);
    // The gap between plasma and wall is a coaxial line. The second-order part of ∂s E_x would keep
    // its backward wave, which a backward difference amplifies, so there it is left out.
    gap_field[l] += vacuum[l] * 0.5 * h * (ds_b + ds_b1[l]);
    const double first_order_ex = new_ex + gap_field[l];
    slope[l] = current + per_lag * (first_order_ex - mean_e[l]) + ds_b;
    mean_b[l] += blend * (b[l] - mean_b[l]);
    mean_e[l] += blend * (first_order_ex - mean_e[l]);
    mean_j[l] += blend * (current - mean_j[l]);
    memory[l] = wave.next_memory(b[l], b1[l], b2[l], memory[l]);
    ex[l] = new_ex;
    w[l] = new_w;
    b2[l] = b1[l];
    b1[l] = b[l];
    jx1[l] = current;
    chi1[l] = chi[l];
    ds_b1[l] = ds_b;
  });
  integrate_ez(worker, lane);
}

} // namespace aqwake::kernels::conservative
