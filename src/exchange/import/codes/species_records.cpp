#include "species_records.hpp"

#include "exchange/import/beam_checks.hpp"

#include <aqwake/error.hpp>

#include <cmath>

namespace aqwake::io {
using hdf5::Handle;

SpeciesRecords::SpeciesRecords(std::filesystem::path path, Handle group,
                               const BeamFileOptions& options)
    : path_(std::move(path)), group_(std::move(group)) {
  // Early releases spell the name differently.
  for (const std::string prefix : {"HiPACE++_", "Hipace++_"}) {
    if (!hdf5::has_attribute(group_, prefix + "use_reference_unitSI"))
      continue;
    hipace_unit_ = prefix + "reference_unitSI";
    if (const auto density = hdf5::number(group_, prefix + "Plasma_Density"))
      denormalise(*density, options.plasma_density);
  }
  const std::uint64_t count = stored_count();
  check_particle_count(path_, count, options.max_particles);
  count_ = count;
}

ParticleKind SpeciesRecords::declared_kind(const BeamFileOptions& options) const {
  const auto name = hdf5::text(group_, "speciesType");
  if (const auto kind = particle_named(name.value_or("")))
    return *kind;
  if (!options.particle_given)
    refuse(name ? "holds particles of the kind \"" + *name +
                      "\", which aqwake does not know. Give particle_charge and particle_mass"
                : "has no records charge and mass, and no speciesType. Give particle_charge and "
                  "particle_mass");
  return {"", options.charge, options.mass};
}

Handle SpeciesRecords::open(const std::string& name) const {
  if (!has(name))
    refuse("has no record " + name + ". A beam needs position and momentum in x, y and z");
  return hdf5::open(group_, name);
}

std::vector<double> SpeciesRecords::read(const std::string& name) const {
  const Handle component = open(name);
  std::vector<double> values;
  if (hdf5::is_dataset(component)) {
    values = read_dataset<double>(component, name, H5T_NATIVE_DOUBLE);
  } else {
    // A constant's `shape` is not checked: Wake-T writes [1] whatever the number of particles.
    const auto value = hdf5::number(component, "value");
    if (!value)
      refuse("has neither data nor a constant value for " + name + ". Write it again");
    values.assign(count_, *value);
  }
  const double unit = unit_of(component, name);
  for (double& value : values)
    value *= unit;
  return values;
}

std::vector<double> SpeciesRecords::read_per_particle(const std::string& name,
                                                      const std::vector<double>& weighting) const {
  auto values = read(name);
  const Handle record = open(name.substr(0, name.find('/')));
  if (hdf5::number(record, "macroWeighted").value_or(0) == 0)
    return values;
  const double usual_power = name.rfind("position", 0) == 0 ? 0 : 1;
  const double power = hdf5::number(record, "weightingPower").value_or(usual_power);
  if (power != 0)
    for (std::size_t i = 0; i < count_; ++i)
      values[i] /= std::pow(weighting[i], power);
  return values;
}

std::vector<std::uint64_t> SpeciesRecords::read_ids() const {
  if (!has("id"))
    return {};
  const Handle ids = open("id");
  if (!hdf5::is_dataset(ids))
    return {};
  // Signed ids keep their bits; conversion would clip all negative ones to zero.
  const Handle type(H5Dget_type(ids));
  const bool is_signed = H5Tget_class(type) == H5T_INTEGER && H5Tget_sign(type) == H5T_SGN_2;
  return read_dataset<std::uint64_t>(ids, "id", is_signed ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64);
}

std::array<std::vector<double>, 3> SpeciesRecords::read_spin() const {
  if (!has("spin") || hdf5::is_dataset(open("spin")) ||
      !(has("spin/x") && has("spin/y") && has("spin/z")))
    return {};
  return {read("spin/x"), read("spin/y"), read("spin/z")};
}

void SpeciesRecords::refuse(const std::string& what) const {
  throw InputError(path_.string() + ": " + hdf5::name_of(group_) + " " + what + ".");
}

/// HiPACE++ states normalised units for a nominal density. Lengths go as 1/k_p and particle
/// numbers as n/k_p³, so both scale with 1/√n.
void SpeciesRecords::denormalise(double nominal_density, double density) {
  if (!(density > 0))
    refuse("is in HiPACE++'s normalised units. Give the plasma density that they refer to");
  length_scale_ = std::sqrt(nominal_density / density);
  time_scale_ = 1 / (constants::speed_of_light * constants::plasma_wavenumber(density));
}

/// HiPACE++ bends `unitSI` to please viewers, and keeps the true factor beside it.
double SpeciesRecords::unit_of(hid_t component, const std::string& name) const {
  std::optional<double> unit;
  if (from_hipace())
    unit = hdf5::number(component, hipace_unit_);
  if (!unit)
    unit = hdf5::number(component, "unitSI");
  if (unit == 0.0)
    refuse("has a unitSI of zero for " + name + ". Write it again");
  const bool scales = name.rfind("position", 0) == 0 || name == "weighting";
  return unit.value_or(1) * (scales ? length_scale_ : 1);
}

std::uint64_t SpeciesRecords::stored_count() const {
  for (const char* name : {"position/x", "position/y", "position/z", "position/t", "time",
                           "momentum/x", "momentum/y", "momentum/z", "momentum/t"}) {
    if (!has(name))
      continue;
    const Handle component = open(name);
    if (!hdf5::is_dataset(component))
      continue;
    const auto shape = hdf5::shape_of(component);
    if (shape.size() != 1)
      refuse("has a " + std::string(name) + " that is not a flat array");
    return shape.front();
  }
  // openPMD-api writes an empty species as constants of shape [0].
  const double count = hdf5::number(open("position/x"), "shape").value_or(0);
  if (count != 0 && count != 1)
    refuse("puts all its particles at one point of phase space. Choose another species");
  return static_cast<std::uint64_t>(count);
}

template <class T>
std::vector<T> SpeciesRecords::read_dataset(hid_t dataset, const std::string& name,
                                            hid_t type) const {
  if (hdf5::shape_of(dataset) != hdf5::Shape{count_})
    refuse("has " + std::to_string(count_) + " particles, but another number of values in " + name +
           ". Write it again");
  hdf5::require_stored(dataset);
  std::vector<T> values(count_);
  hdf5::check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

} // namespace aqwake::io
