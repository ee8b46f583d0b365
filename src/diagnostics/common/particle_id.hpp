#pragma once

#include "state/beam.hpp"

#include <cstdint>

namespace aqwake::diagnostics {

/// Unique in a beam: rises with the place as loaded, or with the birth in a beam that grows.
inline std::uint64_t order_of(const state::BeamParticle& particle) {
  return static_cast<std::uint64_t>(kernels::birth_step(particle)) << 32 |
         static_cast<std::uint32_t>(particle.index);
}

inline std::uint64_t id_of(const state::Beam& beam, const state::BeamParticle& particle) {
  return beam.ids.empty() ? order_of(particle) : beam.ids.at(particle.index);
}

/// Whether it is among every `stride`-th particle, which are the same ones at every step.
inline bool survives_thinning(const state::Beam& beam, const state::BeamParticle& particle,
                              std::int64_t stride) {
  // The same jets give birth step after step, so their numbers are scrambled (Fibonacci hashing).
  const std::uint64_t place =
      beam.grows ? order_of(particle) * 0x9e3779b97f4a7c15U >> 33 : order_of(particle);
  return place % static_cast<std::uint64_t>(stride) == 0;
}

} // namespace aqwake::diagnostics
