// The base standard of openPMD, as WarpX, FBPIC, Wake-T, HiPACE++, ABEL and aqwake write it: SI
// values of one real particle, all at the iteration's time.

#include "openpmd_conventions.hpp"

#include "exchange/import/beam_checks.hpp"
#include "exchange/import/particle_kinds.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>

namespace aqwake::io {
namespace {

/// Adds each particle's offset, but for the first particle's along z, which becomes `z_offset`.
void read_positions(const SpeciesRecords& species, BeamData& beam) {
  for (const auto& [axis, values] : {std::pair{"x", &beam.x}, {"y", &beam.y}, {"z", &beam.z}}) {
    if (values == &beam.y && !species.has("position/y")) {
      beam.y.assign(species.size(), 0);
      beam.flat = true;
      continue;
    }
    *values = species.read_per_particle(std::string("position/") + axis, beam.weighting);
    const std::string offset_name = std::string("positionOffset/") + axis;
    if (!species.has(offset_name))
      continue;
    const auto offsets = species.read(offset_name);
    const double common = values == & beam.z ? beam.z_offset = offsets.front() : 0;
    for (std::size_t i = 0; i < offsets.size(); ++i)
      (*values)[i] += offsets[i] - common;
  }
}

/// Some writers store γv or γβ under the name of momentum. The dimension alone cannot tell, since
/// openPMD-api leaves it at zero unless told otherwise; but SI momenta are below 10⁻⁹.
void read_momenta(const SpeciesRecords& species, BeamData& beam) {
  beam.px = species.read_per_particle("momentum/x", beam.weighting);
  beam.py = species.read_per_particle("momentum/y", beam.weighting);
  beam.pz = species.read_per_particle("momentum/z", beam.weighting);
  const auto dimension = hdf5::numbers(species.open("momentum"), "unitDimension");
  const bool velocity = dimension == std::vector<double>{1, 0, -1, 0, 0, 0, 0};
  const bool dimensionless = dimension == std::vector<double>(7, 0.0);
  const auto large =
      std::count_if(beam.pz.begin(), beam.pz.end(), [](double pz) { return std::abs(pz) > 1e-4; });
  if (!(velocity || dimensionless) || 2 * static_cast<std::size_t>(large) <= beam.size())
    return;
  for (auto* component : {&beam.px, &beam.py, &beam.pz})
    for (std::size_t i = 0; i < beam.size(); ++i)
      (*component)[i] *= beam.mass[i] * (velocity ? 1 : constants::speed_of_light);
  if (dimensionless)
    beam.warnings.emplace_back("its momenta have no unit and are taken as p/mc");
}

/// With no weighting, charge and mass may be the macro-particle's, as HiPACE++'s tools write them.
/// Their ratio tells the real particle. Those tools leave out the charge's sign.
bool split_macro_particles(const BeamFileOptions& options, BeamData& beam) {
  using constants::elementary_charge;
  for (const auto& [charge, mass] : {std::pair{options.charge, options.mass},
                                     {-elementary_charge, constants::electron_mass},
                                     {elementary_charge, constants::proton_mass}}) {
    bool alike = true, single = true;
    for (std::size_t i = 0; i < beam.mass.size(); ++i) {
      alike &= std::abs(std::abs(beam.charge[i] / charge) - beam.mass[i] / mass) <
               1e-3 * beam.mass[i] / mass;
      single &= std::abs(beam.mass[i] / mass - 1) < 1e-3;
    }
    if (!alike || single)
      continue;
    for (std::size_t i = 0; i < beam.mass.size(); ++i) {
      beam.weighting[i] = std::abs(beam.charge[i] / charge);
      beam.charge[i] = beam.charge[i] < 0 ? -std::abs(charge) : charge;
      beam.mass[i] = mass;
    }
    return true;
  }
  return false;
}

void read_amounts(const SpeciesRecords& species, const BeamFileOptions& options, BeamData& beam) {
  const bool weighted = species.has("weighting");
  beam.weighting = weighted ? species.read("weighting") : std::vector<double>(species.size(), 1);
  if (species.has("charge") && species.has("mass")) {
    beam.charge = species.read_per_particle("charge", beam.weighting);
    beam.mass = species.read_per_particle("mass", beam.weighting);
  } else {
    const ParticleKind kind = species.declared_kind(options);
    beam.charge.assign(species.size(), kind.charge);
    beam.mass.assign(species.size(), kind.mass);
  }
  if (!weighted && !split_macro_particles(options, beam))
    beam.warnings.emplace_back("it has no weighting, so each particle counts as one");

  // Codes with fewer dimensions count particles per metre of each that they lack.
  const auto dimension =
      weighted ? hdf5::numbers(species.open("weighting"), "unitDimension") : std::vector<double>{};
  const double per_length = dimension.empty() ? 0 : -dimension.front();
  beam.depth = species.number("depth").value_or(per_length == 1 ? 1 : 0);
  if (per_length > 1)
    throw InputError(
        species.path().string() +
        " is of a run in one dimension, so its beam has no width. Use a run in two or three.");
}

/// A macro-weighted record says nothing about a particle of no weight.
void drop_undefined_particles(BeamData& beam) {
  std::vector<bool> undefined(beam.size());
  for (std::size_t i = 0; i < beam.size(); ++i)
    undefined[i] = beam.weighting[i] == 0 &&
                   !std::isfinite(beam.x[i] + beam.y[i] + beam.z[i] + beam.px[i] + beam.py[i] +
                                  beam.pz[i] + beam.charge[i] + beam.mass[i]);
  if (const auto dropped = beam.remove(undefined))
    beam.warnings.push_back(std::to_string(dropped) +
                            " particles with no weight and undefined values are left out");
}

} // namespace

BeamData read_particle_in_cell(const SpeciesRecords& species, hid_t file, hid_t iteration,
                               const BeamFileOptions& options) {
  const auto begins = [&](const char* attribute, const char* name) {
    return hdf5::text(file, attribute).value_or("").rfind(name, 0) == 0;
  };
  BeamData beam;
  beam.co_moving =
      species.from_hipace() || begins("software", "HiPACE") || begins("author", "ABEL");
  beam.time = (hdf5::number(iteration, "time").value_or(0) +
               hdf5::number(species.open("position"), "timeOffset").value_or(0)) *
              hdf5::number(iteration, "timeUnitSI").value_or(1) * species.time_scale();
  read_amounts(species, options, beam);
  read_positions(species, beam);
  read_momenta(species, beam);
  // Early releases of WarpX do not say that their weights are per metre.
  if (beam.flat && beam.depth == 0 && begins("software", "WarpX"))
    beam.depth = 1;
  beam.id = species.read_ids();
  beam.spin = species.read_spin();
  drop_undefined_particles(beam);
  return beam;
}

} // namespace aqwake::io
