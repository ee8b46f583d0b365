#pragma once

#include "exchange/import/beam_file.hpp"

namespace aqwake::io {

/// What tracking codes count from: a particle on the axis, with the beam's mean energy and ξ.
struct ReferenceParticle {
  explicit ReferenceParticle(const BeamData& beam);

  double s = 0, xi = 0; ///< m
  double gamma = 0;
  double beta_gamma = 0;
  double momentum = 0; ///< kg m/s
};

/// One value for each particle, from a function of its index.
template <class Value>
std::vector<double> for_each_particle(const BeamData& beam, Value value) {
  std::vector<double> values(beam.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = value(i);
  return values;
}

/// Relative to the reference: p_x/p₀, p_y/p₀, the delay cΔt and ΔE/p₀c.
struct CanonicalCoordinates {
  CanonicalCoordinates(const BeamData& beam, const ReferenceParticle& reference);

  std::vector<double> px, py, delay, energy;
};

/// The magnitude of each macro-particle's charge.
std::vector<double> macro_charges(const BeamData& beam);

} // namespace aqwake::io
