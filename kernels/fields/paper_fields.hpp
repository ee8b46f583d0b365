#pragma once

#include "wave_equation.hpp"

/// The in-plane fields as Tuev, Spitsyn and Lotov solve them, with a predictor and a corrector:
///
///     (Δ⊥ − 1/r² − 2∂s∂ζ) E_x − χ E_x = ∂x ρ + ∂ζ j_x − χ Ẽ_x
///     (Δ⊥ − 2∂s∂ζ) E_z = div j⊥ + ∂s(ρ + j_z)
///     div W = ρ − j_z − ∂s E_z
///
/// Ẽ_x is the field of the last push. The paper has a constant in place of χ, which absorbs light
/// even in vacuum.
namespace aqwake::kernels::paper {

/// The predictor pushes with the last layer's fields.
template <class Worker>
KOKKOS_INLINE_FUNCTION void predict(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  JetQuad* forces = lane[ForcePlane::in_plane];
  const double *ex = lane[fields.ex], *ez = lane[fields.ez], *w = lane[fields.w];
  double *ex1 = lane[fields.ex1], *ez1 = lane[fields.ez1], *w1 = lane[fields.w1],
         *ez2 = lane[lane.all.paper.ez2];
  worker.each(lane.nodes, [&](int l) {
    forces[l] = {{JetReal(ex[l]), JetReal(ez[l]), JetReal(w[l]), 0}};
    ez2[l] = ez1[l];
    ex1[l] = ex[l];
    ez1[l] = ez[l];
    w1[l] = w[l];
  });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const PaperArrays& scheme = lane.all.paper;
  const WaveEquation wave(lane);
  const Stencil gradient = lane.stencil(GridCoefficient::gradient_below);
  const double *jx = lane[fields.jx], *jx1 = lane[fields.jx1], *rho = lane[fields.rho];
  const double *chi = lane[fields.chi], *e1 = lane[fields.wave1], *e2 = lane[fields.wave2];
  const double* memory = lane[fields.wave_memory];
  const JetQuad* forces = lane[ForcePlane::in_plane];
  double* right = lane[fields.wave];
  const double per_h = 1 / lane.h, per_lag = lane.step.per_lag;
  worker.each(lane.nodes, [&](int l) {
    const double source =
        gradient(rho, l) + (jx[l] - jx1[l]) * per_h - chi[l] * forces[l][InPlane::ex];
    right[l] = wave.right_side(source, e1[l], e2[l], memory[l]);
  });

  const WaveEquation z_wave = wave.fully_implicit();
  const Stencil divergence = lane.stencil(GridCoefficient::divergence_below);
  const double *jz = lane[fields.jz], *ez1 = lane[fields.ez1], *ez2 = lane[scheme.ez2];
  const double* interior = lane[GridCoefficient::interior];
  const double *mean = lane[fields.mean_j], *z_memory = lane[scheme.ez_memory];
  double* z_right = lane[scheme.new_ez];
  worker.each(lane.nodes, [&](int l) {
    const double source = divergence(jx, l) + per_lag * (rho[l] + jz[l] - mean[l]);
    z_right[l] = interior[l] * z_wave.right_side(source, ez1[l], ez2[l], z_memory[l]);
  });
}

/// W by Gauss's law. In a plane, Ampère's law at the walls gives its constant.
template <class Worker>
KOKKOS_INLINE_FUNCTION void integrate_w(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const double *rho = lane[fields.rho], *jz = lane[fields.jz], *ez = lane[fields.ez];
  const double *mean_ez = lane[fields.mean_e], *volume = lane[GridCoefficient::volume];
  const double *inner_volume = lane[GridCoefficient::inner_volume],
               *per_area = lane[GridCoefficient::per_area];
  double* w = lane[fields.w];
  const double per_lag = lane.step.per_lag;
  const auto charge = [&](int l) { return rho[l] - jz[l] - per_lag * (ez[l] - mean_ez[l]); };
  worker.sync();
  worker.template scan<double>(
      lane.nodes, [&](int l) { return volume[l] * charge(l); },
      [&](int l, double within) { w[l] = per_area[l] * (within + inner_volume[l] * charge(l)); });
  if (!lane.has_axis()) {
    const double *w1 = lane[fields.w1], *jx = lane[fields.jx], *jx1 = lane[fields.jx1];
    const auto short_of = [&](int l) { return w1[l] - 0.5 * lane.h * (jx[l] + jx1[l]) - w[l]; };
    const double offset = (short_of(0) + short_of(lane.nodes - 1)) / 2;
    worker.sync();
    worker.each(lane.nodes, [&](int l) { w[l] += offset; });
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void take_solutions(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  double *ex = lane[fields.ex], *ez = lane[fields.ez];
  const double *new_ex = lane[fields.wave], *new_ez = lane[lane.all.paper.new_ez];
  worker.each(lane.nodes, [&](int l) {
    ex[l] = new_ex[l];
    ez[l] = new_ez[l];
  });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void finish(const Worker& worker, const Lane& lane, bool last_pass) {
  const FieldArrays& fields = lane.all.fields;
  const PaperArrays& scheme = lane.all.paper;
  const double *ex = lane[fields.ex], *ez = lane[fields.ez];
  integrate_w(worker, lane);

  JetQuad* forces = lane[ForcePlane::in_plane];
  const double *w = lane[fields.w], *ex1 = lane[fields.ex1], *ez1 = lane[fields.ez1],
               *w1 = lane[fields.w1];
  worker.each(lane.nodes, [&](int l) {
    forces[l] = {{JetReal(0.5 * (ex[l] + ex1[l])), JetReal(0.5 * (ez[l] + ez1[l])),
                  JetReal(0.5 * (w[l] + w1[l])), 0}};
  });
  if (!last_pass) {
    return;
  }
  const WaveEquation wave(lane);
  const WaveEquation z_wave = wave.fully_implicit();
  const double *jx = lane[fields.jx], *jz = lane[fields.jz], *rho = lane[fields.rho];
  const double *chi = lane[fields.chi], *ez2 = lane[scheme.ez2];
  double *e1 = lane[fields.wave1], *e2 = lane[fields.wave2];
  double *jx1 = lane[fields.jx1], *chi1 = lane[fields.chi1];
  const Past memory = lane.past(fields.wave_memory), z_memory = lane.past(scheme.ez_memory);
  double *mean_ez = lane[fields.mean_e], *mean = lane[fields.mean_j];
  const double blend = lane.step.blend;
  worker.each(lane.nodes, [&](int l) {
    wave.remember(memory, l, ex[l], e1[l], e2[l]);
    z_wave.remember(z_memory, l, ez[l], ez1[l], ez2[l]);
    mean_ez[l] += blend * (ez[l] - mean_ez[l]);
    mean[l] += blend * (rho[l] + jz[l] - mean[l]);
    e2[l] = e1[l];
    e1[l] = ex[l];
    jx1[l] = jx[l];
    chi1[l] = chi[l];
  });
}

} // namespace aqwake::kernels::paper
