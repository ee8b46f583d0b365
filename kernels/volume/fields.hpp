#pragma once

#include "helmholtz.hpp"
#include "kernels/fields/conservative_fields.hpp"
#include "wave_equation.hpp"

namespace aqwake::kernels::volume {

/// The fields of the light-front scheme in a volume. With rot f = (∂y f, −∂x f) and G = ∂s(W_A +
/// 2C):
///
///     (Δ⊥ − 2∂s∂ζ) C = ∇j_z + ∂ζ j − ½∂s j         (Δ⊥ − 2∂s∂ζ) B_z = −curl j
///     ∂ζ W_A = rot B_z − j − ½G                      Δ⊥ E_z = div(j + G)
///     (∂ζ + ½∂s) S = ∂ζ(ρ − j_z) + ½∂s(ρ + j_z) + div j        Δ⊥ φ = S,  W = W_A + ∇φ
///
/// The stray charge S is zero but for the errors of the cells, and φ keeps Gauss's law in spite of
/// them. B_z must come from its wave equation: from a Poisson equation, an error in Faraday's law
/// would run backwards in s, and grow.

/// Differences in one row. `c` is the component of a vector.
class Differences {
public:
  KOKKOS_INLINE_FUNCTION Differences(const Mesh& mesh, int i)
      : stride_(mesh.stride), per_cell_(mesh.x[AxisRow::per_cell][i]),
        per_dual_(mesh.x[AxisRow::per_dual][i]), per_cell_y_(mesh.y[AxisRow::per_cell]),
        per_dual_y_(mesh.y[AxisRow::per_dual]) {}

  template <int c>
  KOKKOS_FORCEINLINE_FUNCTION double grad(const double* f, int j) const {
    return c == 0 ? (f[j + stride_] - f[j]) * per_cell_ : (f[j + 1] - f[j]) * per_cell_y_[j];
  }
  template <int c>
  KOKKOS_FORCEINLINE_FUNCTION double rot(const double* f, int j) const {
    return c == 0 ? (f[j] - f[j - 1]) * per_dual_y_[j] : (f[j - stride_] - f[j]) * per_dual_;
  }
  KOKKOS_FORCEINLINE_FUNCTION double div(const double* fx, const double* fy, int j) const {
    return (fx[j] - fx[j - stride_]) * per_dual_ + (fy[j] - fy[j - 1]) * per_dual_y_[j];
  }
  KOKKOS_FORCEINLINE_FUNCTION double curl(const double* fx, const double* fy, int j) const {
    return grad<0>(fy, j) - grad<1>(fx, j);
  }
  /// From the values on the two edges of each kind around a cell.
  KOKKOS_FORCEINLINE_FUNCTION double curl_of(const double* fx, const double* fy, int j) const {
    return (fy[1] - fy[0]) * per_cell_ - (fx[1] - fx[0]) * per_cell_y_[j];
  }

private:
  int stride_;
  double per_cell_, per_dual_;
  const double *per_cell_y_, *per_dual_y_;
};

/// A kernel that does `Derived::component<c>` for x and y.
template <class Derived>
struct EdgeKernel : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    Derived::template component<0>(worker, lane, i);
    Derived::template component<1>(worker, lane, i);
  }
};

/// W on the new layer, before its ∂s terms and B_z are known.
KOKKOS_FORCEINLINE_FUNCTION double estimate_w(double w1, double slope, double j, double j1,
                                              double h) {
  return w1 + h * (slope - 0.5 * (j - j1));
}

/// ∂ζ j = χ(W + C) + rest. χC goes to the left; the rest, known half a layer back, is extrapolated.
struct AssembleWave : EdgeKernel<AssembleWave> {
  template <int c, class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void component(const Worker& worker, const Lane& lane, int i) {
    const Differences d(lane.mesh, i);
    const WaveEquation wave(lane);
    const double *j0 = lane.row(Work::j, i, c), *j1 = lane.row(Carried::j1, i, c),
                 *jz = lane.row(Work::jz, i);
    const double *chi = lane.row(Work::chi, i, c), *chi1 = lane.row(Carried::chi1, i, c);
    const double *c1 = lane.row(Carried::c1, i, c), *c2 = lane.row(Carried::c2, i, c);
    const double *w1 = lane.row(Carried::w1, i, c), *slope = lane.row(Carried::w_slope, i, c);
    const double* e_guess = lane.row(Carried::e_guess, i, c);
    double *rest1 = lane.row(Carried::rest1, i, c), *source = lane.row(Work::source, i, c);
    double* guess = lane.row(Work::c, i, c);
    const Past memory = lane.past(Kept::wave, i, c);
    const double h = lane.h, per_h = 1 / h;
    worker.each(lane.mesh.y.cells, [&](int j) {
      const double rest = (j0[j] - j1[j]) * per_h - 0.5 * (chi[j] + chi1[j]) * e_guess[j];
      source[j] = d.grad<c>(jz, j) + 1.5 * rest - 0.5 * rest1[j] +
                  chi[j] * estimate_w(w1[j], slope[j], j0[j], j1[j], h) +
                  wave.right_side(wave.known(c1[j], c2[j], -0.5 * j0[j]), memory[j]);
      rest1[j] = rest;
      guess[j] = 2 * c1[j] - c2[j];
    });
  }
};

/// For `solve_by_alternating`.
struct WaveEquations {
  KOKKOS_INLINE_FUNCTION static int count() { return 2; }
  KOKKOS_INLINE_FUNCTION static Passes passes(const Mesh& mesh, const Step& step, double dzeta) {
    return {mesh, 3 * step.per_ds / (dzeta * step.theta)};
  }
  template <class Modules>
  KOKKOS_INLINE_FUNCTION Helmholtz<double> operator()(const Lane& lane, const Modules& modules,
                                                      int c) const {
    return {
        lane.mesh.x.line(c == 0),       lane.mesh.y.line(c == 1),     lane.row(Work::chi, 0, c),
        wave_shift(lane, modules),      lane.row(Work::source, 0, c), lane.row(Work::c, 0, c),
        lane.row(Work::residual, 0, c), lane.row(Work::ratio, 0, c),  lane.row(Work::turned, 0, c)};
  }
};

/// The share of Ampère's law that is left after its own implicit ∂s.
KOKKOS_FORCEINLINE_FUNCTION double implicit_share(const Lane& lane) {
  return 1 / (1 + 0.25 * lane.h * lane.step.per_lag);
}

/// Adds the current of the kick that the jets are still owed, and advances W_A by the trapezoid
/// rule, for now without rot B_z, which has no divergence.
struct AdvanceAmpere : EdgeKernel<AdvanceAmpere> {
  template <int c, class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void component(const Worker& worker, const Lane& lane, int i) {
    const WaveEquation wave(lane);
    const double *j0 = lane.row(Work::j, i, c), *chi = lane.row(Work::chi, i, c),
                 *c0 = lane.row(Work::c, i, c);
    const double *c1 = lane.row(Carried::c1, i, c), *c2 = lane.row(Carried::c2, i, c);
    const double *w1 = lane.row(Carried::w1, i, c), *slope = lane.row(Carried::w_slope, i, c);
    const double* e_guess = lane.row(Carried::e_guess, i, c);
    double *j1 = lane.row(Carried::j1, i, c), *chi1 = lane.row(Carried::chi1, i, c);
    double *ampere = lane.row(Carried::ampere, i, c), *flux = lane.row(Work::flux, i, c);
    const Past memory = lane.past(Kept::wave, i, c), v = lane.past(Kept::v, i, c);
    const double h = lane.h, per_lag = lane.step.per_lag, implicit = implicit_share(lane);
    worker.each(lane.mesh.y.cells, [&](int j) {
      // With the current as the solve had it, so that a steady wake is a fixed point.
      wave.remember(memory, j, c0[j], wave.known(c1[j], c2[j], -0.5 * j0[j]));
      const double middle =
          0.5 * (w1[j] + c1[j] + estimate_w(w1[j], slope[j], j0[j], j1[j], h) + c0[j]);
      const double current = j0[j] + 0.5 * h * (chi[j] + chi1[j]) * (middle - e_guess[j]);
      const double g = per_lag * (2 * c0[j] - v[j]);
      ampere[j] = implicit * (ampere[j] + 0.5 * h * (slope[j] - current - 0.5 * g));
      flux[j] = current + g + per_lag * ampere[j];
      j1[j] = current;
      chi1[j] = chi[j];
    });
  }
};

/// The sources of E_z, φ and B_z. S takes the trapezoid rule as W_A does, or the ∂s of a dense beam
/// would leave a false charge inside it.
struct AssembleDirect : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    const Differences d(lane.mesh, i);
    const WaveEquation wave(lane);
    const double *jx = lane.row(Carried::j1, i), *jy = lane.row(Carried::j1, i, 1);
    const double *flux_x = lane.row(Work::flux, i), *flux_y = lane.row(Work::flux, i, 1);
    const double *bz1 = lane.row(Carried::bz1, i), *bz2 = lane.row(Carried::bz2, i),
                 *flow = lane.row(Work::flow, i);
    double *stray = lane.row(Carried::stray, i), *outflow1 = lane.row(Carried::outflow1, i);
    double *ez = lane.row(Work::ez, i), *phi = lane.row(Work::phi, i), *bz = lane.row(Work::bz, i);
    const Past past_flow = lane.past(Kept::flow, i), memory = lane.past(Kept::bz_wave, i);
    const double h = lane.h, per_lag = lane.step.per_lag, implicit = implicit_share(lane);
    const double kept = 1 - h * lane.own.handover;
    worker.each(lane.mesh.y.cells, [&](int j) {
      const double outflow = d.div(jx, jy, j) + per_lag * (flow[j] - past_flow[j]);
      phi[j] = implicit * (stray[j] + 0.5 * h * (outflow + outflow1[j]));
      past_flow.keep(j, flow[j] - 0.5 * phi[j]);
      stray[j] = kept * phi[j];
      outflow1[j] = outflow - 0.5 * per_lag * phi[j];
      ez[j] = d.div(flux_x, flux_y, j);
      bz[j] = -d.curl(jx, jy, j) + wave.right_side(wave.known(bz1[j], bz2[j]), memory[j]);
    });
  }
};

/// Completes W, and moves all fields on by a layer. The stray charge is handed to W_A slowly,
/// without which a long window is unstable.
struct FinishLayer : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    using conservative::next_force;
    component<0>(worker, lane, i);
    component<1>(worker, lane, i);
    const WaveEquation wave(lane);
    const double *ez = lane.row(Work::ez, i), *bz = lane.row(Work::bz, i);
    double *ez1 = lane.row(Carried::ez1, i), *bz1 = lane.row(Carried::bz1, i),
           *bz2 = lane.row(Carried::bz2, i);
    double *ez_guess = lane.row(Carried::ez_guess, i), *bz_guess = lane.row(Carried::bz_guess, i);
    double *ez_force = lane.row(Carried::ez_force, i), *bz_force = lane.row(Carried::bz_force, i);
    const Past memory = lane.past(Kept::bz_wave, i);
    worker.each(lane.mesh.y.cells, [&](int j) {
      wave.remember(memory, j, bz[j], wave.known(bz1[j], bz2[j]));
      bz2[j] = bz1[j];
      ez_force[j] = next_force(ez[j], ez1[j], ez_guess[j]);
      bz_force[j] = next_force(bz[j], bz1[j], bz_guess[j]);
    });
  }

  template <int c, class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void component(const Worker& worker, const Lane& lane, int i) {
    using conservative::next_force;
    const Differences d(lane.mesh, i);
    const double *bz = lane.row(Work::bz, i), *phi = lane.row(Work::phi, i);
    const double *c0 = lane.row(Work::c, i, c), *current = lane.row(Carried::j1, i, c);
    double *ampere = lane.row(Carried::ampere, i, c), *slope = lane.row(Carried::w_slope, i, c);
    double *w1 = lane.row(Carried::w1, i, c), *c1 = lane.row(Carried::c1, i, c),
           *c2 = lane.row(Carried::c2, i, c);
    double *w_guess = lane.row(Carried::w_guess, i, c), *e_guess = lane.row(Carried::e_guess, i, c);
    double *w_force = lane.row(Carried::w_force, i, c), *e_force = lane.row(Carried::e_force, i, c);
    const Past v = lane.past(Kept::v, i, c);
    const double share = 0.5 * lane.h * implicit_share(lane), per_lag = lane.step.per_lag;
    const double handed = lane.h * lane.own.handover;
    worker.each(lane.mesh.y.cells, [&](int j) {
      const double rot = d.rot<c>(bz, j), correction = d.grad<c>(phi, j);
      const double own = ampere[j] + share * rot, w = own + correction;
      slope[j] = rot - current[j] - 0.5 * per_lag * (own + 2 * c0[j] - v[j]);
      v.keep(j, own + 2 * c0[j]);
      ampere[j] = own + handed * correction;
      double e1 = w1[j] + c1[j];
      e_force[j] = next_force(w + c0[j], e1, e_guess[j]);
      w_force[j] = next_force(w, w1[j], w_guess[j]);
      c2[j] = c1[j];
      c1[j] = c0[j];
    });
  }
};

} // namespace aqwake::kernels::volume
