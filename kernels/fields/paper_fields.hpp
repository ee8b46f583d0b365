#pragma once

#include "kernels/physics/resolved_laser.hpp"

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
  JetQuad* forces = lane.forces(0);
  const double *ex = lane[Row::ex], *ez = lane[Row::ez], *w = lane[Row::w];
  double *ex1 = lane[Row::ex1], *ez1 = lane[Row::ez1], *w1 = lane[Row::w1], *ez2 = lane[Row::ez2];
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
  const WaveEquation wave(lane.step, lane.h);
  const Stencil gradient = lane.stencil(Table::gradient_below);
  const double *jx = lane[Row::jx], *jx1 = lane[Row::jx1], *rho = lane[Row::rho];
  const double *chi = lane[Row::chi], *e1 = lane[Row::wave1], *e2 = lane[Row::wave2];
  const double *laplacian = lane[Table::free_at], *memory = lane[Memory::wave];
  const JetQuad* forces = lane.forces(0);
  double *diagonal = lane[Row::diagonal], *right = lane[Row::solution];
  const double per_h = 1 / lane.h, per_lag = lane.step.per_lag;
  worker.each(lane.nodes, [&](int l) {
    const double source = gradient(rho, l) + (jx[l] - jx1[l]) * per_h - chi[l] * forces[l].v[0];
    diagonal[l] = wave.diagonal(laplacian[l], chi[l]);
    right[l] = wave.right_side(source, e1[l], e2[l], memory[l]);
  });

  const WaveEquation z_wave = wave.fully_implicit();
  const Stencil divergence = lane.stencil(Table::divergence_below);
  const double *jz = lane[Row::jz], *ez1 = lane[Row::ez1], *ez2 = lane[Row::ez2];
  const double *z_laplacian = lane[Table::scalar_at], *interior = lane[Table::interior];
  const double *mean = lane[Memory::mean_j], *z_memory = lane[Memory::z_wave];
  double *z_diagonal = lane[Row::z_diagonal], *z_right = lane[Row::z_solution];
  worker.each(lane.nodes, [&](int l) {
    const double source = divergence(jx, l) + per_lag * (rho[l] + jz[l] - mean[l]);
    z_diagonal[l] = z_wave.diagonal(z_laplacian[l], 0);
    z_right[l] = interior[l] * z_wave.right_side(source, ez1[l], ez2[l], z_memory[l]);
  });
}

/// W by Gauss's law. In a plane, Ampère's law at the walls gives its constant.
template <class Worker>
KOKKOS_INLINE_FUNCTION void integrate_w(const Worker& worker, const Lane& lane) {
  const double *rho = lane[Row::rho], *jz = lane[Row::jz], *ez = lane[Row::ez];
  const double *mean_ez = lane[Memory::mean_e], *volume = lane[Table::volume];
  const double *inner_volume = lane[Table::inner_volume], *per_area = lane[Table::per_area];
  double* w = lane[Row::w];
  const double per_lag = lane.step.per_lag;
  const auto charge = [&](int l) { return rho[l] - jz[l] - per_lag * (ez[l] - mean_ez[l]); };
  worker.sync();
  worker.template scan<double>(
      lane.nodes, [&](int l) { return volume[l] * charge(l); },
      [&](int l, double within) { w[l] = per_area[l] * (within + inner_volume[l] * charge(l)); });
  worker.sync();
  if (lane.planar()) {
    const double *w1 = lane[Row::w1], *jx = lane[Row::jx], *jx1 = lane[Row::jx1];
    const auto short_of = [&](int l) { return w1[l] - 0.5 * lane.h * (jx[l] + jx1[l]) - w[l]; };
    const double offset = (short_of(0) + short_of(lane.nodes - 1)) / 2;
    worker.sync();
    worker.each(lane.nodes, [&](int l) { w[l] += offset; });
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void finish(const Worker& worker, const Lane& lane, bool last_pass) {
  double *ex = lane[Row::ex], *ez = lane[Row::ez];
  const double *new_ex = lane[Row::solution], *new_ez = lane[Row::z_solution];
  worker.each(lane.nodes, [&](int l) {
    ex[l] = new_ex[l];
    ez[l] = new_ez[l];
  });
  if (lane.starts_light()) {
    light::filter_ez(worker, lane, Row::rho, last_pass);
  }
  integrate_w(worker, lane);

  JetQuad* forces = lane.forces(0);
  const double *w = lane[Row::w], *ex1 = lane[Row::ex1], *ez1 = lane[Row::ez1], *w1 = lane[Row::w1];
  worker.each(lane.nodes, [&](int l) {
    forces[l] = {{JetReal(0.5 * (ex[l] + ex1[l])), JetReal(0.5 * (ez[l] + ez1[l])),
                  JetReal(0.5 * (w[l] + w1[l])), 0}};
  });
  if (!last_pass) {
    return;
  }
  const WaveEquation wave(lane.step, lane.h);
  const WaveEquation z_wave = wave.fully_implicit();
  const double *jx = lane[Row::jx], *jz = lane[Row::jz], *rho = lane[Row::rho];
  const double *chi = lane[Row::chi], *ez2 = lane[Row::ez2];
  double *e1 = lane[Row::wave1], *e2 = lane[Row::wave2];
  double *jx1 = lane[Row::jx1], *chi1 = lane[Row::chi1];
  double *memory = lane[Memory::wave], *z_memory = lane[Memory::z_wave];
  double *mean_ez = lane[Memory::mean_e], *mean = lane[Memory::mean_j];
  const double blend = lane.step.blend;
  worker.each(lane.nodes, [&](int l) {
    memory[l] = wave.next_memory(ex[l], e1[l], e2[l], memory[l]);
    z_memory[l] = z_wave.next_memory(ez[l], ez1[l], ez2[l], z_memory[l]);
    mean_ez[l] += blend * (ez[l] - mean_ez[l]);
    mean[l] += blend * (rho[l] + jz[l] - mean[l]);
    e2[l] = e1[l];
    e1[l] = ex[l];
    jx1[l] = jx[l];
    chi1[l] = chi[l];
  });
}

} // namespace aqwake::kernels::paper
