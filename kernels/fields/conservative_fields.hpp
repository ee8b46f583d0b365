#pragma once

#include "corrections.hpp"
#include "wave_equation.hpp"

/// The in-plane fields of the conservative and light-front schemes: a wave equation for B, and E
/// from the exact laws of Ampère and Faraday. A linear plasma wave then has no group velocity, as
/// it should.
///
///     (Δ⊥ − 1/r² − 2∂s∂ζ) B = ∂x j_z + ∂ζ j_x − (1 − α)∂s j_x
///     ∂ζ W = −j_x − ∂s(B + αW)
///     ∂x E_z = j_x + ∂s(E_x + B)
///
/// The first drops (1 − 2α)∂s²B, and so nothing with the light front's tilt α = ½.
namespace aqwake::kernels::conservative {

/// The mid-layer field that the jets are to feel, which also moves the rows on by a layer.
///
/// It is the extrapolation 3/2·f − 1/2·f1, plus what the last push was short of: the true mid-layer
/// field (f + f1)/2 less the guess at it. The errors of successive pushes thus do not add up.
KOKKOS_FORCEINLINE_FUNCTION double next_force(double f, double& f1, double& guess) {
  const double force = 2 * f - guess;
  guess = 1.5 * f - 0.5 * f1;
  f1 = f;
  return force;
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
  if (const CorrectionArrays& rows = lane.all.corrections; rows.in_use()) {
    double *force_ex = lane[rows.force_ex], *force_ez = lane[rows.force_ez];
    double* force_w = lane[rows.force_w];
    worker.each(lane.nodes, [&](int l) {
      force_ex[l] = next_force(ex[l], ex1[l], ex_guess[l]);
      force_ez[l] = next_force(ez[l], ez1[l], ez_guess[l]);
      force_w[l] = next_force(w[l], w1[l], w_guess[l]);
    });
    corrections::sharpen_forces(worker, lane);
    return;
  }
  worker.each(lane.nodes, [&](int l) {
    forces[l][InPlane::ex] = JetReal(next_force(ex[l], ex1[l], ex_guess[l]));
    forces[l][InPlane::ez] = JetReal(next_force(ez[l], ez1[l], ez_guess[l]));
    forces[l][InPlane::w] = JetReal(next_force(w[l], w1[l], w_guess[l]));
    forces[l][InPlane::rho] = 0;
  });
}

/// Ampère's law across a layer, by the trapezoid rule and implicit in ∂s W.
struct Ampere {
  double half, rate, per_diagonal;

  KOKKOS_INLINE_FUNCTION explicit Ampere(const Lane& lane)
      : half(0.5 * lane.h), rate(lane.all.physics.tilt * lane.step.per_lag),
        per_diagonal(1 / (1 + half * rate)) {}

  /// `currents` is the sum over both ends of the layer, but for the new α∂s W.
  KOKKOS_FORCEINLINE_FUNCTION double next_w(double w1, double currents, double mean_w) const {
    return per_diagonal * (w1 - half * (currents - rate * mean_w));
  }
};

/// ∂ζ j_x = χ(W + B) + rest. χB goes to the left; the rest, known half a layer back, is
/// extrapolated.
///
/// A plane's walls take the mean out of ∂x E_z, and so out of ∂x j_z. That mean is of second order
/// in ∂s, but without its current the mean of B grows as exp(2ζ/ℓ), so the source gets it back.
/// With a tilt nothing is dropped, and there is no such mean.
template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const ConservativeArrays& scheme = lane.all.conservative;
  const WaveEquation wave(lane);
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
  const double tilt = lane.all.physics.tilt;
  const double lost = tilt > 0 ? 0 : h * (lost_slope.sum + 0.5 * lost_slope.latest);
  const Ampere ampere(lane);
  const double* mean_e = lane[fields.mean_e];
  worker.each(lane.nodes, [&](int l) {
    const double ds_b = per_lag * (2 * b1[l] - b2[l] - mean_b[l]);
    const double w = ampere.next_w(w1[l], jx[l] + jx1[l] + ds_b + ds_b1[l], mean_e[l] - mean_b[l]);
    const double rest = (jx[l] - jx1[l]) * per_h - 0.5 * (chi[l] + chi1[l]) * ex_guess[l];
    const double source = gradient(jz, l) + 1.5 * rest - 0.5 * rest1[l] + chi[l] * (w + lost) -
                          (1 - tilt) * per_lag * (jx[l] - mean_j[l]);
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
  const WaveEquation wave(lane);
  const double *b = lane[fields.wave], *jx = lane[fields.jx], *chi = lane[fields.chi];
  const double *ex1 = lane[fields.ex1], *w1 = lane[fields.w1], *ex_guess = lane[scheme.ex_guess];
  double *ex = lane[fields.ex], *w = lane[fields.w], *slope = lane[fields.temporary];
  double *jx1 = lane[fields.jx1], *chi1 = lane[fields.chi1], *ds_b1 = lane[scheme.ds_b1];
  double *b1 = lane[fields.wave1], *b2 = lane[fields.wave2], *gap_field = lane[scheme.gap_field];
  const Past memory = lane.past(fields.wave_memory), mean_b = lane.past(scheme.mean_b);
  const Past mean_e = lane.past(fields.mean_e), mean_j = lane.past(fields.mean_j);
  const double* vacuum = lane[scheme.vacuum];
  const bool cleans = corrections::cleans(lane.all.physics);
  const double* cleaning = cleans ? lane[lane.all.corrections.change] : vacuum;
  const double cleaned = corrections::cleaning_share(lane);
  const double h = lane.h, per_lag = lane.step.per_lag;
  const Ampere ampere(lane);
  worker.each(lane.nodes, [&](int l) {
    const double ds_b = per_lag * (b[l] - mean_b[l]), mean_w = mean_e[l] - mean_b[l];
    const double new_w =
        ampere.next_w(w1[l], jx[l] + jx1[l] + ds_b + ds_b1[l], mean_w) + cleaned * cleaning[l];
    const double new_ex = new_w + b[l];
    // With the current of the kick that the jets are still owed.
    const double current =
        jx[l] + 0.5 * h * (chi[l] + chi1[l]) * (0.5 * (ex1[l] + new_ex) - ex_guess[l]);
    // The gap between plasma and wall is a coaxial line. The second-order part of ∂s E_x would keep
    // its backward wave, which a backward difference amplifies, so there it is left out. With a
    // tilt no wave runs backwards in s, and there is no such gap.
    gap_field[l] += vacuum[l] * 0.5 * h * (ds_b + ds_b1[l]);
    const double first_order_ex = new_ex + gap_field[l];
    slope[l] = current + per_lag * (first_order_ex - mean_e[l]) + ds_b;
    mean_b.keep(l, b[l]);
    mean_e.keep(l, first_order_ex);
    mean_j.keep(l, current);
    wave.remember(memory, l, b[l], b1[l], b2[l]);
    ex[l] = new_ex;
    w[l] = new_w;
    b2[l] = b1[l];
    b1[l] = b[l];
    jx1[l] = current;
    chi1[l] = chi[l];
    ds_b1[l] = ds_b + ampere.rate * (new_w - mean_w);
  });
  if (cleans) {
    corrections::assemble_cleaning(worker, lane);
  }
  integrate_ez(worker, lane);
}

} // namespace aqwake::kernels::conservative
