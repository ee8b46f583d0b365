#include "beam_checks.hpp"
#include "common/constants.hpp"
#include "io/files/isolated_read.hpp"
#include "openpmd_series.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>

namespace aqwake::io {
namespace fs = std::filesystem;
using hdf5::Handle;
namespace {

/// The records of one species, as SI values of one real particle.
class Species {
public:
  Species(fs::path path, Handle group, const OpenPmdBeamOptions& options)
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

  bool from_hipace() const { return !hipace_unit_.empty(); }
  double time_scale() const { return time_scale_; }
  std::size_t size() const { return count_; }
  std::optional<double> number(const char* attribute) const {
    return hdf5::number(group_, attribute);
  }
  bool has(const std::string& name) const { return hdf5::exists(group_, name); }

  Handle open(const std::string& name) const {
    if (!has(name))
      refuse("has no record " + name +
             ". A beam needs position and momentum in x, y and z, charge and mass");
    return hdf5::open(group_, name);
  }

  std::vector<double> read(const std::string& name) const {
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

  /// Takes the weighting out of a record that is given for the whole macro-particle.
  std::vector<double> read_per_particle(const std::string& name,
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

  std::vector<std::uint64_t> read_ids() const {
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

private:
  [[noreturn]] void refuse(const std::string& what) const {
    throw InputError(path_.string() + ": " + hdf5::name_of(group_) + " " + what + ".");
  }

  /// HiPACE++ states normalised units for a nominal density. Lengths go as 1/k_p and particle
  /// numbers as n/k_p³, so both scale with 1/√n.
  void denormalise(double nominal_density, double density) {
    if (!(density > 0))
      refuse("is in HiPACE++'s normalised units. Give the plasma density that they refer to");
    length_scale_ = std::sqrt(nominal_density / density);
    time_scale_ = 1 / (constants::speed_of_light * constants::plasma_wavenumber(density));
  }

  /// HiPACE++ bends `unitSI` to please viewers, and keeps the true factor beside it.
  double unit_of(hid_t component, const std::string& name) const {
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

  std::uint64_t stored_count() const {
    for (const char* name :
         {"position/x", "position/y", "position/z", "momentum/x", "momentum/y", "momentum/z"}) {
      if (std::string_view(name) == "position/y" && !has(name))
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
    const double count = hdf5::number(open("position/z"), "shape").value_or(0);
    if (count != 0 && count != 1)
      refuse("puts all its particles at one point of phase space. Choose another species");
    return static_cast<std::uint64_t>(count);
  }

  template <class T>
  std::vector<T> read_dataset(hid_t dataset, const std::string& name, hid_t type) const {
    if (hdf5::shape_of(dataset) != hdf5::Shape{count_})
      refuse("has " + std::to_string(count_) + " particles, but another number of values in " +
             name + ". Write it again");
    hdf5::require_stored(dataset);
    std::vector<T> values(count_);
    hdf5::check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    return values;
  }

  fs::path path_;
  Handle group_;
  std::size_t count_ = 0;
  std::string hipace_unit_;
  double length_scale_ = 1, time_scale_ = 1;
};

std::string choose_species(const fs::path& path, const std::vector<std::string>& names,
                           const std::string& wanted) {
  if (names.empty())
    throw InputError(path.string() + " has no particles. Choose another file or iteration.");
  if (wanted.empty() && names.size() == 1)
    return names.front();
  if (std::find(names.begin(), names.end(), wanted) != names.end())
    return wanted;
  throw InputError(path.string() +
                   (wanted.empty() ? " has several species" : " has no species " + wanted) +
                   ". Set file_species to one of: " + listing(names) + ".");
}

/// Adds each particle's offset, but for the first particle's along z, which becomes `z_offset`.
void read_positions(const Species& species, BeamData& beam) {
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
void read_momenta(const Species& species, BeamData& beam) {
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
bool split_macro_particles(const OpenPmdBeamOptions& options, BeamData& beam) {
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

void read_amounts(const fs::path& path, const Species& species, const OpenPmdBeamOptions& options,
                  BeamData& beam) {
  const bool weighted = species.has("weighting");
  beam.weighting = weighted ? species.read("weighting") : std::vector<double>(species.size(), 1);
  beam.charge = species.read_per_particle("charge", beam.weighting);
  beam.mass = species.read_per_particle("mass", beam.weighting);
  if (!weighted && !split_macro_particles(options, beam))
    beam.warnings.emplace_back("it has no weighting, so each particle counts as one");

  // Codes with fewer dimensions count particles per metre of each that they lack.
  const auto dimension =
      weighted ? hdf5::numbers(species.open("weighting"), "unitDimension") : std::vector<double>{};
  const double per_length = dimension.empty() ? 0 : -dimension.front();
  beam.depth = species.number("depth").value_or(per_length == 1 ? 1 : 0);
  if (per_length > 1)
    throw InputError(
        path.string() +
        " is of a run in one dimension, so its beam has no width. Use a run in two or three.");
  if (!(beam.depth >= 0 && beam.depth < 1e9))
    throw InputError(path.string() +
                     ": its attribute depth is not a length. Write the file again.");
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

BeamData read_beam(const fs::path& path, const OpenPmdBeamOptions& options) {
  const OpenIteration iteration(path, options.iteration);
  const auto particles = iteration.records("particlesPath");
  BeamData beam;
  beam.iteration = iteration.index;
  beam.species = choose_species(
      path, particles ? hdf5::children(*particles) : std::vector<std::string>{}, options.species);
  const Species species(path, hdf5::open(particles.value(), beam.species), options);

  const auto begins = [&](const char* attribute, const char* name) {
    return hdf5::text(iteration.file, attribute).value_or("").rfind(name, 0) == 0;
  };
  beam.co_moving =
      species.from_hipace() || begins("software", "HiPACE") || begins("author", "ABEL");
  beam.time = (hdf5::number(iteration.group, "time").value_or(0) +
               hdf5::number(species.open("position"), "timeOffset").value_or(0)) *
              hdf5::number(iteration.group, "timeUnitSI").value_or(1) * species.time_scale();
  read_amounts(path, species, options, beam);
  read_positions(species, beam);
  read_momenta(species, beam);
  beam.id = species.read_ids();

  drop_undefined_particles(beam);
  check_particle_count(path, beam.size(), options.max_particles);
  check_particles(path, beam);
  for (auto& warning : beam.warnings)
    warning.insert(0, path.string() + ": ");
  return beam;
}

} // namespace

BeamData read_openpmd_beam(const fs::path& path, const OpenPmdBeamOptions& options) {
  const fs::path file = series_file(path, options.iteration);
  BeamData beam;
  read_isolated(
      file, [&] { beam = read_beam(file, options); },
      [&](Transfer& transfer) {
        transfer(beam.x, beam.y, beam.z, beam.px, beam.py, beam.pz, beam.weighting, beam.charge,
                 beam.mass, beam.id, beam.z_offset, beam.time, beam.co_moving, beam.depth,
                 beam.flat, beam.species, beam.iteration, beam.warnings);
      });
  return beam;
}

} // namespace aqwake::io
