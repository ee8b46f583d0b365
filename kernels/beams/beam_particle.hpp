#pragma once

#include <cstdint>

namespace aqwake::kernels {

/// Where a particle stands in its push.
enum class Flight : std::uint8_t {
  arrived,  ///< at a step's position, which may lie ahead: an injected beam waits there
  midway,   ///< slipped out of a block of layers before its push was complete
  stopped,  ///< no longer moves forward; on its way out of the pool
  waiting,  ///< on the plane of z where it was loaded, until a tilted step takes it along
  in_plasma ///< too slow for a beam: the core leaves it to the module that made it
};

/// A beam's macro-particle in plasma units, with momenta in units of its own mc.
struct BeamParticle {
  double x = 0, y = 0;
  double zeta = 0; ///< −ξ
  double px = 0, py = 0, pz = 0;
  double gamma = 1;  ///< sqrt(1 + p²)
  double weight = 0; ///< real particles in n₀/k_p³; in planar geometry per 1/k_p of depth
  double s = 0;
  double owed = 0; ///< length of the kick that synchronises the momenta with s
  /// Its place in the beam as loaded. One born in the run has a number unique in its step.
  std::int32_t index = 0;
  std::int32_t next_plane = 0; ///< in a tilted run, the first that it has not been counted on
  /// Outputs leave it out while this is above zero, as a module may ask of those that it makes.
  float probation = 0;
  Flight flight = Flight::arrived;
  std::uint8_t birth[3] = {}; ///< see birth_step
  /// A vector that a module lets it carry, and how often modules have drawn random numbers for it.
  float carried[3] = {};
  std::uint32_t draws = 0;
};

/// Whether outputs count a particle that has this γ, in a beam that counts from `least_gamma` on.
constexpr bool is_counted(const BeamParticle& particle, double gamma, double least_gamma) {
  return gamma >= least_gamma && !(particle.probation > 0);
}

/// The step at which a particle of a growing beam was born.
constexpr int birth_step(const BeamParticle& particle) {
  return particle.birth[0] | particle.birth[1] << 8 | particle.birth[2] << 16;
}

constexpr void set_birth_step(BeamParticle& particle, int step) {
  for (int byte = 0; byte < 3; ++byte) {
    particle.birth[byte] = static_cast<std::uint8_t>(step >> 8 * byte);
  }
}

} // namespace aqwake::kernels
