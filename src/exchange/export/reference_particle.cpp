#include "reference_particle.hpp"

namespace aqwake::io {

ReferenceParticle::ReferenceParticle(const BeamData& beam)
    : s(constants::speed_of_light * beam.time) {
  double total = 0;
  for (std::size_t i = 0; i < beam.size(); ++i) {
    total += beam.weighting[i];
    xi += beam.weighting[i] * beam.xi(i);
    gamma += beam.weighting[i] * beam.gamma(i);
  }
  xi /= total;
  gamma /= total;
  beta_gamma = std::sqrt(gamma * gamma - 1);
  momentum = beta_gamma * beam.mass[0] * constants::speed_of_light;
}

CanonicalCoordinates::CanonicalCoordinates(const BeamData& beam, const ReferenceParticle& reference)
    : px(for_each_particle(beam, [&](auto i) { return beam.px[i] / reference.momentum; })),
      py(for_each_particle(beam, [&](auto i) { return beam.py[i] / reference.momentum; })),
      delay(for_each_particle(beam, [&](auto i) { return reference.xi - beam.xi(i); })),
      energy(for_each_particle(beam, [&](auto i) {
        return (beam.gamma(i) - reference.gamma) / reference.beta_gamma;
      })) {}

std::vector<double> macro_charges(const BeamData& beam) {
  return for_each_particle(beam,
                           [&](auto i) { return std::abs(beam.charge[i]) * beam.weighting[i]; });
}

} // namespace aqwake::io
