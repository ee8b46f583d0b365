// ImpactX's beam monitors. Particles cross one plane, and are given relative to a reference
// particle, whose momentum p₀ and time are attributes: position/t is the delay cΔt, momentum/x is
// p_x/p₀ and momentum/t is −ΔE/p₀c. The offsets hold the reference's place in the hall, not in the
// beam line, and so are left out.

#include "coordinates.hpp"
#include "openpmd_conventions.hpp"

namespace aqwake::io {

BeamData read_impactx(const SpeciesRecords& species) {
  const auto reference = [&](const char* name) {
    const auto value = species.number(name);
    if (!value)
      species.refuse("is in ImpactX's coordinates, but lacks the reference particle's " +
                     std::string(name) + ". Write it again with a later release of ImpactX");
    return *value;
  };
  const auto negated = [&](const char* name) {
    auto values = species.read(name);
    for (double& value : values)
      value = -value;
    return values;
  };
  BeamData beam;
  beam.x = species.read("position/x");
  beam.y = species.read("position/y");
  beam.z = negated("position/t");
  beam.co_moving = true;
  beam.z_offset = reference("s_ref") - reference("t_ref");
  beam.set_particle(reference("charge_ref"), reference("mass_ref"));
  set_canonical_momenta(beam, reference("beta_gamma_ref"), species.read("momentum/x"),
                        species.read("momentum/y"), negated("momentum/t"));
  beam.weighting = species.read("weighting");
  beam.depth = species.number("depth").value_or(0);
  beam.id = species.read_ids();
  beam.spin = species.read_spin();
  doubt_zero_charge(beam);
  return beam;
}

} // namespace aqwake::io
