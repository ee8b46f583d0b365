#pragma once

#include "wave_equation.hpp"

#include <cmath>

/// What resolved lasers need beyond the field equations: a consistent start, and their own E_z.
namespace aqwake::kernels::light {

/// The first step knows the pulse but not its ∂s, and the wake's ∂s (zero) but not the wake. So
/// f = f_pulse + f_wake, where f_wake solves the wave equation without the pulse's own current and
/// with a made-up step: long for a plasma wave, and short enough to shut out the carrier. What the
/// sum leaves of the true equation is 2∂s∂ζ f, which the second step starts from without ringing.
struct Start {
  System system;
  Memory pulse;
  Row source, wake1, wake2;
};

KOKKOS_INLINE_FUNCTION constexpr Start in_plane() {
  return {{Table::free_below, Row::diagonal, Row::solution},
          Memory::wave,
          Row::light_source,
          Row::light_wake1,
          Row::light_wake2};
}
KOKKOS_INLINE_FUNCTION constexpr Start out_of_plane() {
  return {{Table::pinned_below, Row::a_diagonal, Row::a_solution},
          Memory::a_wave,
          Row::light_a_source,
          Row::light_a_wake1,
          Row::light_a_wake2};
}

/// Changes an assembled system into that for f_wake.
template <class Worker>
KOKKOS_INLINE_FUNCTION void take_out_pulse(const Worker& worker, const Lane& lane,
                                           const Start& start) {
  const double *pulse = lane[start.pulse], *wake1 = lane[start.wake1], *wake2 = lane[start.wake2];
  double *source = lane[start.source], *diagonal = lane[start.system.diagonal];
  double* right = lane[start.system.solution];
  const double rate = lane.all.physics.light_start / lane.h;
  worker.each(lane.nodes, [&](int l) {
    source[l] = right[l] + pulse[l]; // it was assembled with the pulse as its memory
    right[l] = source[l] + rate * (wake2[l] - 4 * wake1[l]);
    diagonal[l] -= 3 * rate;
  });
}

/// The pulse's current −χA leaves −A∂ζχ in the in-plane source; this takes it out as well.
template <class Worker>
KOKKOS_INLINE_FUNCTION void take_out_quiver(const Worker& worker, const Lane& lane,
                                            bool last_pass) {
  const double *pulse = lane[Memory::wave], *chi = lane[Row::chi], *chi1 = lane[Row::chi1];
  double *potential1 = lane[Row::light_potential1], *b1 = lane[Row::light_b1];
  double *rest1 = lane[Row::light_rest1], *right = lane[Row::solution];
  const double h = lane.h;
  const double reach = lane.all.physics.paper ? 0 : 0.5; // each as its scheme takes the rest
  worker.each(lane.nodes, [&](int l) {
    const double potential = potential1[l] - 0.5 * h * (pulse[l] + b1[l]);
    const double rest = -0.5 * (potential + potential1[l]) * (chi[l] - chi1[l]) / h;
    right[l] -= rest + reach * (rest - rest1[l]);
    if (last_pass) {
      potential1[l] = potential;
      b1[l] = pulse[l];
      rest1[l] = rest;
    }
  });
}

/// Adds the pulse to the solution. The last pass leaves the memory from which
/// WaveEquation::next_memory recovers what is left of the true equation.
template <class Worker>
KOKKOS_INLINE_FUNCTION void put_back_pulse(const Worker& worker, const Lane& lane,
                                           const Start& start, bool last_pass) {
  double *f = lane[start.system.solution], *memory = lane[start.pulse];
  double *wake1 = lane[start.wake1], *wake2 = lane[start.wake2];
  worker.each(lane.nodes, [&](int l) {
    if (last_pass) {
      wake2[l] = wake1[l];
      wake1[l] = f[l];
    }
    f[l] += memory[l];
  });
  worker.sync();
  if (last_pass) {
    const Stencil laplacian = lane.stencil(start.system.stencil);
    const double *source = lane[start.source], *chi = lane[Row::chi];
    worker.each(lane.nodes,
                [&](int l) { memory[l] = source[l] + chi[l] * f[l] - laplacian(f, l); });
  }
}

/// Faraday's law gives light's E_z as a small difference of two large terms, one of them a
/// one-sided ∂s. Ampère's law gives it directly, but lets the wake's errors add up. So
///
///     ∂ζ E_z = (div B − j_z) + ν (E_z by Faraday − E_z),      ν = k_p
///
/// takes the carrier from the one and slower changes from the other. The first step has no ∂s,
/// and uses ν = 0. Row::ez holds Faraday's value on entry.
template <class Worker>
KOKKOS_INLINE_FUNCTION void filter_ez(const Worker& worker, const Lane& lane, bool last_pass) {
  const Stencil divergence = lane.stencil(Table::divergence_below);
  const double *b = lane[Row::solution], *jz = lane[Row::jz], *ez1 = lane[Row::ez1];
  const double* interior = lane[Table::interior];
  double *ez = lane[Row::ez], *drive1 = lane[Row::ez_drive1];
  const double nu = lane.step.index == 0 ? 0 : std::sqrt(lane.step.density);
  const double half = 0.5 * lane.h;
  const double keep = 1 - nu * half, scale = 1 / (1 + nu * half);
  worker.each(lane.nodes, [&](int l) {
    const double drive = interior[l] * (divergence(b, l) - jz[l]) + nu * ez[l];
    ez[l] = scale * (keep * ez1[l] + half * (drive + drive1[l]));
    if (last_pass) {
      drive1[l] = drive;
    }
  });
}

} // namespace aqwake::kernels::light
