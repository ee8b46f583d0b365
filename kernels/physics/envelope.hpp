#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/geometry/shape.hpp"

/// Laser envelopes, with their mixed derivative, by Crank–Nicolson in s and BDF2 in ζ:
///
///     (Δ⊥ − χ − 2∂s(∂ζ − i k₀)) â = 0
///
/// They are solved before the jets reach a layer, with χ extrapolated to it, so that the jets feel
/// the true mid-layer potential Φ = Σ|â|²/2.
namespace aqwake::kernels::envelope {

/// ∂ζâ − i k₀â.
KOKKOS_FORCEINLINE_FUNCTION Complex slope(const Complex& a, const Complex& a1, const Complex& a2,
                                          double per_h, double wavenumber) {
  return (1.5 * a - 2.0 * a1 + 0.5 * a2) * per_h - Complex(-a.imag(), a.real()) * wavenumber;
}

KOKKOS_FORCEINLINE_FUNCTION double squared(const Complex& a) {
  return a.real() * a.real() + a.imag() * a.imag();
}

/// Sets up each envelope's system. That of the first step just returns the pulse as loaded.
template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble(const Worker& worker, const Lane& lane) {
  const double *chi = lane[Row::chi], *laplacian = lane[Table::scalar_at];
  const double* interior = lane[Table::interior];
  double *chi_before = lane[Row::envelope_chi1], *guess = lane[Row::envelope_chi];
  worker.each(lane.nodes, [&](int l) {
    guess[l] = at_least(2 * chi[l] - chi_before[l], 0.0);
    chi_before[l] = chi[l];
  });
  for (int k = 0; k < lane.envelopes(); ++k) {
    const Complex *a1 = lane.envelope(k, EnvelopeRow::a1), *a2 = lane.envelope(k, EnvelopeRow::a2);
    const Complex* memory = lane.envelope_memory(k);
    Complex *diagonal = lane.envelope(k, EnvelopeRow::diagonal),
            *a = lane.envelope(k, EnvelopeRow::a);
    if (lane.step.index == 0) {
      worker.each(lane.nodes, [&](int l) { a[l] = interior[l] * memory[l]; });
      continue;
    }
    const double rate = 4 / (lane.step.s - lane.step.s_before), per_h = 1 / lane.h;
    const double wavenumber = lane.all.envelope_lasers(k).wavenumber;
    worker.each(lane.nodes, [&](int l) {
      diagonal[l] = Complex(laplacian[l] - guess[l] - 1.5 * rate * per_h, rate * wavenumber);
      a[l] = interior[l] * (rate * per_h * (0.5 * a2[l] - 2.0 * a1[l]) - 2.0 * memory[l]);
    });
  }
  worker.sync();
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void summarise(const Worker& worker, const Lane& lane, int k) {
  const Complex *a = lane.envelope(k, EnvelopeRow::a), *a1 = lane.envelope(k, EnvelopeRow::a1);
  const Complex* a2 = lane.envelope(k, EnvelopeRow::a2);
  const double *x = lane[Table::x], *volume = lane[Table::volume];
  const EnvelopeLaser laser = lane.all.envelope_lasers(k);
  const double per_h = 1 / lane.h;
  const auto power = [&](int l) { return volume[l] * squared(a[l]); };
  EnvelopeSummary summary;
  summary.power = worker.sum(lane.nodes, power);
  summary.first = worker.sum(lane.nodes, [&](int l) { return x[l] * power(l); });
  summary.second = worker.sum(lane.nodes, [&](int l) { return x[l] * x[l] * power(l); });
  summary.energy = worker.sum(lane.nodes, [&](int l) {
    return 0.5 * volume[l] * squared(slope(a[l], a1[l], a2[l], per_h, laser.wavenumber));
  });
  if (worker.rank() == 0) {
    const double axis = laser.axis.x + laser.axis.angle * lane.step.s;
    summary.on_axis = std::sqrt(squared(lane.planar() ? value_at(lane.all.mesh, a, axis) : a[0]));
    lane.all.envelope_summaries(lane.id, k, lane.layer) = summary;
  }
}

/// Takes in the solutions, and sets the jets' third plane of forces:
/// {∂xΦ and Φ at mid-layer, Φ on the layer, ∂sΦ at mid-layer}.
template <class Worker>
KOKKOS_INLINE_FUNCTION void finish(const Worker& worker, const Lane& lane) {
  double *phi = lane[Row::phi], *phi1 = lane[Row::phi1];
  worker.each(lane.nodes, [&](int l) {
    phi1[l] = phi[l];
    phi[l] = 0;
  });
  const Stencil laplacian = lane.stencil(Table::scalar_below);
  const double* chi = lane[Row::envelope_chi];
  const double per_h = 1 / lane.h;
  const double rate = lane.step.s_next > lane.step.s ? 2 / (lane.step.s_next - lane.step.s) : 0;
  for (int k = 0; k < lane.envelopes(); ++k) {
    summarise(worker, lane, k);
    const Complex* a = lane.envelope(k, EnvelopeRow::a);
    Complex *a1 = lane.envelope(k, EnvelopeRow::a1), *a2 = lane.envelope(k, EnvelopeRow::a2);
    Complex* memory = lane.envelope_memory(k);
    const double wavenumber = lane.all.envelope_lasers(k).wavenumber;
    worker.sync();
    worker.each(lane.nodes, [&](int l) {
      memory[l] = 0.5 * (laplacian(a, l) - chi[l] * a[l]) +
                  rate * slope(a[l], a1[l], a2[l], per_h, wavenumber);
      phi[l] += 0.5 * squared(a[l]);
      a2[l] = a1[l];
      a1[l] = a[l];
    });
    if (lane.step.show_fields) {
      Complex* shown = &lane.all.envelope_record(lane.id, k, lane.slot, 0);
      worker.each(lane.nodes, [&](int l) { shown[l] = a[l]; });
    }
  }
  worker.sync();
  const Stencil derivative = lane.stencil(Table::derivative_below);
  JetQuad* forces = lane.forces(2);
  double* mean = lane[Memory::mean_phi];
  const double per_lag = lane.step.per_lag, blend = lane.step.blend;
  worker.each(lane.nodes, [&](int l) {
    const double middle = 0.5 * (phi[l] + phi1[l]);
    forces[l].v[0] = JetReal(0.5 * (derivative(phi, l) + derivative(phi1, l)));
    forces[l].v[1] = JetReal(middle);
    forces[l].v[2] = JetReal(phi[l]);
    forces[l].v[3] = JetReal(per_lag * (middle - mean[l]));
    mean[l] += blend * (middle - mean[l]);
  });
  worker.sync();
  if (!lane.planar() && worker.rank() == 0) {
    forces[-1] = forces[1];
    forces[-1].v[0] = -forces[1].v[0];
  }
}

/// The gradient of Φ on the newest layer, {∂xΦ, ∂ζΦ, –, –}, in the rows that the record copies.
template <class Worker>
KOKKOS_INLINE_FUNCTION void find_gradient(const Worker& worker, const Lane& lane) {
  const Stencil derivative = lane.stencil(Table::derivative_below);
  const double *phi = lane[Row::phi], *phi1 = lane[Row::phi1];
  double *dx = lane[Row::phi_dx], *dzeta = lane[Row::phi_dzeta], *half = lane[Row::phi_half_dzeta];
  const double per_h = 1 / lane.h;
  worker.each(lane.nodes, [&](int l) {
    const double change = (phi[l] - phi1[l]) * per_h;
    dx[l] = derivative(phi, l);
    dzeta[l] = 1.5 * change - 0.5 * half[l];
    half[l] = change;
  });
}

} // namespace aqwake::kernels::envelope
