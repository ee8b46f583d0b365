#pragma once

#include "kernels/fields/wave_equation.hpp"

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

/// What the in-plane pulse, with its vector potential A, needs besides:
///
/// - Its current −χA leaves −A∂ζχ in the source, which is taken out as well.
/// - The made-up step must act on the wake's B, which is weak, and not on its E_x. Where the
///   unknown is E_x, it therefore acts on E_x − W, with ∂ζW = −(j_x + χA).
/// - Where the unknown is B, the pulse's ∂s B = −(L − χ)A/2 goes into W.
template <class Worker>
KOKKOS_INLINE_FUNCTION void take_out_quiver(const Worker& worker, const Lane& lane,
                                            bool last_pass) {
  const double *pulse = lane[Memory::wave], *chi = lane[Row::chi], *chi1 = lane[Row::chi1];
  const double* jx = lane[Row::jx];
  double *potential1 = lane[Row::light_potential1], *b1 = lane[Row::light_b1];
  double *rest1 = lane[Row::light_rest1], *right = lane[Row::solution];
  double* middle = lane[Row::source];
  const double h = lane.h;
  const bool paper = lane.all.physics.paper;
  const double reach = paper ? 0 : 0.5; // each as its scheme takes the rest
  const double rate = paper ? 2 * lane.all.physics.light_start : 0;
  worker.each(lane.nodes, [&](int l) {
    const double potential = potential1[l] - 0.5 * h * (pulse[l] + b1[l]);
    middle[l] = 0.5 * (potential + potential1[l]);
    const double rest = -middle[l] * (chi[l] - chi1[l]) / h;
    right[l] += rate * (jx[l] + chi[l] * potential) - rest - reach * (rest - rest1[l]);
    if (last_pass) {
      potential1[l] = potential;
      b1[l] = pulse[l];
      rest1[l] = rest;
    }
  });
  if (!paper) {
    const Stencil laplacian = lane.stencil(Table::free_below);
    double* w1 = lane[Row::w1];
    worker.sync();
    worker.each(lane.nodes, [&](int l) {
      w1[l] += 0.5 * h * (laplacian(middle, l) - 0.5 * (chi[l] + chi1[l]) * middle[l]);
    });
  }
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

/// V = −∂s A of the first step, which has no history to take it from. It is integrated from the
/// 2∂s∂ζ A that `put_back_pulse` leaves, less the part that belongs to the made-up step.
template <class Worker>
KOKKOS_INLINE_FUNCTION void start_v(const Worker& worker, const Lane& lane) {
  const double *left = lane[Memory::a_wave], *v1 = lane[Row::v1];
  const double *wake = lane[Row::light_a_wake1], *wake1 = lane[Row::light_a_wake2];
  double* v = lane[Row::v];
  const double half = 0.5 * lane.h, rate = lane.all.physics.light_start;
  worker.each(lane.nodes,
              [&](int l) { v[l] = v1[l] + half * left[l] + rate * (wake[l] - wake1[l]); });
}

/// Faraday's law gives light's E_z as a small difference of two large terms, one of them a
/// one-sided ∂s. Ampère's law gives it directly, but lets long waves grow along the window. So
///
///     ∂ζ E_z = (div B − j_z) + P      ∂ζ P = ν² (E_z by Faraday − E_z) − √2 ν P
///
/// is a Butterworth crossover that takes the carrier from the one and the wake from the other. The
/// first step has no ∂s, and uses ν = 0. Row::ez holds Faraday's value on entry. Where the solution
/// is E_x and not B, the `charge` is ρ and not j_z, and the law is Gauss's.
template <class Worker>
KOKKOS_INLINE_FUNCTION void filter_ez(const Worker& worker, const Lane& lane, Row charge,
                                      bool last_pass) {
  const Stencil divergence = lane.stencil(Table::divergence_below);
  const double *f = lane[Row::solution], *source = lane[charge], *ez1 = lane[Row::ez1];
  const double* interior = lane[Table::interior];
  double *ez = lane[Row::ez], *drive1 = lane[Row::ez_drive1], *pull1 = lane[Row::ez_pull1];
  const double nu = lane.step.index == 0 ? 0 : lane.all.physics.light_cutoff;
  const double half = 0.5 * lane.h;
  // The trapezoid rule for both. `pull1` is P half a layer on from the last.
  const double leak = 1 / (1 + std::sqrt(2.0) * nu * half);
  const double gain = leak * half * nu * nu, scale = 1 / (1 + half * gain);
  worker.each(lane.nodes, [&](int l) {
    const double faraday = ez[l];
    const double law = interior[l] * (divergence(f, l) - source[l]);
    ez[l] = scale * (ez1[l] + half * (drive1[l] + law + leak * pull1[l] + gain * faraday));
    if (last_pass) {
      const double pull = leak * pull1[l] + gain * (faraday - ez[l]);
      drive1[l] = law + pull;
      pull1[l] = 2 * pull - pull1[l];
    }
  });
}

} // namespace aqwake::kernels::light
