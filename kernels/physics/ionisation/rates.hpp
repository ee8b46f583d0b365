#pragma once

#include "kernels/core/module.hpp"
#include "kernels/geometry/shape.hpp"
#include "settings.hpp"

#include <cmath>

namespace aqwake::kernels::ionisation {

/// The tunnelling rate in a static field.
KOKKOS_INLINE_FUNCTION double tunnelling_rate(const GasLevel& level, double field) {
  if (!(field > level.field / 100)) {
    return 0; // exp(−100) of the prefactor
  }
  const double barrier = level.field / field;
  return level.rate * std::exp(level.power * std::log(barrier) - barrier);
}

/// Its mean over the cycle of an oscillating field, by Laplace's method to second order.
KOKKOS_INLINE_FUNCTION double mean_tunnelling_rate(const GasLevel& level, double amplitude,
                                                   bool circular) {
  if (circular) {
    return tunnelling_rate(level, amplitude * std::sqrt(0.5));
  }
  constexpr double two_over_pi = 0.6366197723675814;
  const double small = at_most(amplitude / level.field, 0.5);
  const double mean = std::sqrt(two_over_pi * small) * (1 + (0.5 * level.power - 0.625) * small);
  return tunnelling_rate(level, amplitude) * mean;
}

/// An electron keeps the vector potential of the phase at which it was freed. A linear field frees
/// them around its crests, with a variance of the phase that follows from the rate's curvature.
KOKKOS_INLINE_FUNCTION HiddenSpread spread_at_birth(const GasLevel& level,
                                                    const Oscillation& wave) {
  const double potential = wave.amplitude / wave.wavenumber;
  if (wave.circular) {
    return {potential * potential / 4, potential * potential / 4};
  }
  const double small = at_most(wave.amplitude / level.field, 0.5);
  const double phase = small / at_least(1 - (level.power - 0.5) * small, 0.5);
  const double variance = potential * potential * phase / (1 + phase);
  return {wave.along_y ? 0 : variance, wave.along_y ? variance : 0};
}

/// A fast jet that stops at the wall gives all the vacuum a field for a layer or two, which is the
/// stronger the thinner the layers are. So away from beams, the transverse field that ionises may
/// rise only by so much a layer.
KOKKOS_INLINE_FUNCTION double filtered(double field, double& felt, const Lane& lane,
                                       const Settings& settings) {
  const double rise = lane.has_beams() ? 1e3 : 1.2;
  return felt = at_most(std::fabs(field), rise * at_least(felt, settings.least_field / 100));
}

/// The share of all atoms that lose an electron in a layer, if `bound` of them have it outermost.
KOKKOS_INLINE_FUNCTION double freed_in_layer(double bound, double rate, double h) {
  return rate > 0 ? -bound * std::expm1(-rate * h) : 0;
}

} // namespace aqwake::kernels::ionisation
