#pragma once

#include "conservative_fields.hpp"

/// E_y, B_x and B_z, from the vector potential A_y, which is zero on the walls:
///
///     (Δ⊥ − 1/r² − 2∂s∂ζ) A = −j_y      V = E_y + B_x = −∂s A      E_y = αV − ∂ζ A      B_z = div
///     A
///
/// Jets keep their canonical momentum, so their current lacks −χ(A − A_felt), where A_felt is what
/// the pushes so far add up to. That term goes to the left.
namespace aqwake::kernels::out_of_plane {

template <class Worker>
KOKKOS_INLINE_FUNCTION void predict(const Worker& worker, const Lane& lane) {
  const OutOfPlaneArrays& out = lane.all.out_of_plane;
  JetQuad* forces = lane[ForcePlane::out_of_plane];
  const double *bz = lane[out.bz], *v = lane[out.v];
  const double *a1 = lane[out.a1], *a2 = lane[out.a2], *a3 = lane[out.a3];
  double *bz1 = lane[out.bz1], *v1 = lane[out.v1], *felt = lane[out.a_felt];
  double *bz_guess = lane[out.bz_guess], *v_guess = lane[out.v_guess];
  const double per_h = 1 / lane.h, tilt = lane.all.physics.tilt;
  const auto external = JetReal(lane.all.physics.external_bz);
  if (lane.all.physics.paper) {
    worker.each(lane.nodes, [&](int l) {
      felt[l] = 2 * a1[l] - a2[l];
      forces[l] = {
          {JetReal((a1[l] - felt[l]) * per_h), external + JetReal(bz[l]), JetReal(v[l]), 0}};
      bz1[l] = bz[l];
      v1[l] = v[l];
    });
    return;
  }
  worker.each(lane.nodes, [&](int l) {
    const double next = 3 * (a1[l] - a2[l]) + a3[l];
    const double force_v = conservative::next_force(v[l], v1[l], v_guess[l]);
    forces[l][OutOfPlane::ey] = JetReal((felt[l] - next) * per_h + tilt * force_v);
    forces[l][OutOfPlane::bz] =
        external + JetReal(conservative::next_force(bz[l], bz1[l], bz_guess[l]));
    forces[l][OutOfPlane::v] = JetReal(force_v);
    felt[l] = next;
  });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble(const Worker& worker, const Lane& lane) {
  const OutOfPlaneArrays& out = lane.all.out_of_plane;
  const WaveEquation wave(lane);
  const double *jy = lane[out.jy], *chi = lane[lane.all.fields.chi], *felt = lane[out.a_felt];
  const double *a1 = lane[out.a1], *a2 = lane[out.a2], *memory = lane[out.a_memory];
  const double* interior = lane[GridCoefficient::interior];
  double* right = lane[out.a];
  worker.each(lane.nodes, [&](int l) {
    right[l] = interior[l] * wave.right_side(-jy[l] - chi[l] * felt[l], a1[l], a2[l], memory[l]);
  });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void take_solution(const Worker& worker, const Lane& lane) {
  const OutOfPlaneArrays& out = lane.all.out_of_plane;
  const Stencil divergence = lane.stencil(GridCoefficient::divergence_below);
  const double* a = lane[out.a];
  const double *a1 = lane[out.a1], *a2 = lane[out.a2], *a3 = lane[out.a3];
  double *ey = lane[out.ey], *bz = lane[out.bz], *v = lane[out.v], *mean = lane[out.mean_a];
  const double per_h = 1 / lane.h, per_lag = lane.step.per_lag, tilt = lane.all.physics.tilt;
  worker.each(lane.nodes, [&](int l) {
    v[l] = per_lag * (mean[l] - a[l]);
    // Third order, since this is the field of a laser with a few dozen layers to its period.
    ey[l] = (18 * a1[l] - 11 * a[l] - 9 * a2[l] + 2 * a3[l]) * (per_h / 6) + tilt * v[l];
    bz[l] = divergence(a, l);
  });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void finish(const Worker& worker, const Lane& lane, bool last_pass) {
  const OutOfPlaneArrays& out = lane.all.out_of_plane;
  const double *a = lane[out.a], *bz = lane[out.bz], *v = lane[out.v];
  double *a1 = lane[out.a1], *a2 = lane[out.a2], *a3 = lane[out.a3];
  const double per_h = 1 / lane.h;
  if (lane.all.physics.paper) {
    JetQuad* forces = lane[ForcePlane::out_of_plane];
    const double *bz1 = lane[out.bz1], *v1 = lane[out.v1];
    double* felt = lane[out.a_felt];
    const double external = lane.all.physics.external_bz;
    worker.each(lane.nodes, [&](int l) {
      felt[l] = a[l];
      forces[l] = {{JetReal((a1[l] - a[l]) * per_h), JetReal(external + 0.5 * (bz[l] + bz1[l])),
                    JetReal(0.5 * (v[l] + v1[l])), 0}};
    });
  }
  if (last_pass) {
    const WaveEquation wave(lane);
    const Past memory = lane.past(out.a_memory), mean = lane.past(out.mean_a);
    worker.each(lane.nodes, [&](int l) {
      wave.remember(memory, l, a[l], a1[l], a2[l]);
      mean.keep(l, a[l]);
      a3[l] = a2[l];
      a2[l] = a1[l];
      a1[l] = a[l];
    });
  }
}

} // namespace aqwake::kernels::out_of_plane
