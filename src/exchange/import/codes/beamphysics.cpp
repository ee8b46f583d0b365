// openPMD's BeamPhysics extension. Each particle has its own z and time, so that a file may be of
// one plane or of one instant. Weights are charges, and `speciesType` names the particle.

#include "coordinates.hpp"
#include "openpmd_conventions.hpp"

#include <algorithm>
#include <functional>

namespace aqwake::io {
namespace {

using Values = std::vector<double>;

Values or_zero(const SpeciesRecords& species, const std::string& name) {
  return species.has(name) ? species.read(name) : Values(species.size(), 0);
}

Values with_offset(const SpeciesRecords& species, const std::string& record,
                   const std::string& component = "") {
  Values values = species.read(record + component);
  const Values offsets = or_zero(species, record + "Offset" + component);
  std::transform(values.begin(), values.end(), offsets.begin(), values.begin(), std::plus<>());
  return values;
}

/// The offsets of particle `first` are kept apart, since they may be far larger than the bunch.
void read_xi(const SpeciesRecords& species, std::size_t first, BeamData& beam) {
  using constants::speed_of_light;
  beam.z = species.has("time") ? or_zero(species, "position/z") : species.read("position/z");
  // Bmad counts z from the plane, which lies at sPosition.
  const bool on_plane = !species.has("positionOffset/z") && beam.z[first] == 0;
  const Values ahead = or_zero(species, on_plane ? "sPosition" : "positionOffset/z");
  const Values time = or_zero(species, "time"), delay = or_zero(species, "timeOffset");
  const double z0 = beam.z[first];
  beam.co_moving = true;
  beam.z_offset = z0 + ahead[first] - speed_of_light * (time[first] + delay[first]);
  for (std::size_t i = 0; i < species.size(); ++i)
    beam.z[i] = (beam.z[i] - z0) + (ahead[i] - ahead[first]) -
                speed_of_light * ((time[i] - time[first]) + (delay[i] - delay[first]));
}

} // namespace

BeamData read_beamphysics(const SpeciesRecords& species, const BeamFileOptions& options) {
  std::vector<bool> lost(species.size());
  if (species.has("particleStatus")) {
    const Values status = species.read("particleStatus");
    std::transform(status.begin(), status.end(), lost.begin(), [](double s) { return s != 1; });
  }
  const auto first = std::find(lost.begin(), lost.end(), false);
  if (first == lost.end())
    species.refuse("has no live particles: none has a particleStatus of 1. Choose a file from "
                   "before they are lost, or from after they are emitted");

  BeamData beam;
  beam.x = with_offset(species, "position", "/x");
  beam.y = with_offset(species, "position", "/y");
  read_xi(species, static_cast<std::size_t>(first - lost.begin()), beam);
  beam.px = with_offset(species, "momentum", "/x");
  beam.py = with_offset(species, "momentum", "/y");
  if (species.has("momentum/z") || !species.has("totalMomentum")) {
    beam.pz = with_offset(species, "momentum", "/z");
  } else {
    beam.pz = with_offset(species, "totalMomentum");
    for (std::size_t i = 0; i < beam.size(); ++i)
      beam.pz[i] =
          std::sqrt(beam.pz[i] * beam.pz[i] - beam.px[i] * beam.px[i] - beam.py[i] * beam.py[i]);
  }

  const ParticleKind kind = species.declared_kind(options);
  beam.set_particle(kind.charge, kind.mass);
  const double total =
      species.number("totalCharge").value_or(0) * species.number("chargeUnitSI").value_or(1);
  beam.weighting = species.has("weight")
                       ? species.read("weight")
                       : Values(beam.size(), total / static_cast<double>(beam.size()));
  for (double& weight : beam.weighting)
    weight = std::abs(weight / kind.charge);
  beam.depth = species.number("depth").value_or(0);
  beam.id = species.read_ids();
  beam.spin = species.read_spin();
  if (const auto dropped = beam.remove(lost))
    beam.warnings.push_back(std::to_string(dropped) + " particles are left out, which by their " +
                            "particleStatus are lost or not yet emitted");
  doubt_zero_charge(beam);
  return beam;
}

} // namespace aqwake::io
