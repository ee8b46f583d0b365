// The two forms of openPMD that tracking codes read.

#include "beam_writers.hpp"
#include "exchange/import/particle_kinds.hpp"
#include "io/hdf5/hdf5.hpp"
#include "io/openpmd/openpmd_writer.hpp"
#include "reference_particle.hpp"

#include <aqwake/error.hpp>

#include <numeric>

namespace aqwake::io {
namespace fs = std::filesystem;
using constants::speed_of_light;
using hdf5::Handle;
using hdf5::set_attribute;
namespace {

using Values = std::vector<double>;

constexpr UnitDimension duration{0, 0, 1, 0, 0, 0, 0};

class SpeciesWriter {
public:
  SpeciesWriter(hid_t file, const std::string& name, const BeamData& beam)
      : group_(hdf5::create_group(file, name)), count_(beam.size()) {
    if (beam.depth > 0)
      set_attribute(group_, "depth", beam.depth);
    describe(dataset("id", H5T_NATIVE_UINT64, beam.id.data()), "id", dimension::none, 1);
  }

  hid_t group() const { return group_; }

  /// `unit` is the SI value of what is stored as 1; the values are in SI.
  void array(const std::string& name, Values values, const UnitDimension& dimension,
             double unit = 1) const {
    for (double& value : values)
      value /= unit;
    describe(dataset(name, H5T_NATIVE_DOUBLE, values.data()), name, dimension, unit);
  }

  void constant(const std::string& name, double value, const UnitDimension& dimension) const {
    const Handle component = hdf5::create_group(group_, name);
    set_attribute(component, "value", value);
    set_attribute(component, "shape", std::vector<std::uint64_t>{count_});
    describe(component, name, dimension, 1);
  }

  void spin(const BeamData& beam) const {
    for (std::size_t axis = 0; axis < 3; ++axis)
      array(std::string("spin/") + "xyz"[axis],
            beam.spin[axis].empty() ? Values(count_) : beam.spin[axis], dimension::none);
  }

private:
  Handle dataset(const std::string& name, hid_t type, const void* values) const {
    Handle data(H5Dcreate2(group_, name.c_str(), type, hdf5::make_space({count_}),
                           hdf5::with_parents(), H5P_DEFAULT, H5P_DEFAULT));
    hdf5::check(H5Dwrite(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    return data;
  }

  void describe(hid_t component, const std::string& name, const UnitDimension& dimension,
                double unit) const {
    set_attribute(component, "unitSI", unit);
    const Handle record = hdf5::open(group_, name.substr(0, name.find('/')));
    if (hdf5::has_attribute(record, "unitDimension"))
      return;
    set_attribute(record, "unitDimension", Values(dimension.begin(), dimension.end()));
    set_attribute(record, "timeOffset", 0.0);
  }

  Handle group_;
  std::size_t count_;
};

template <class Fill>
void write_hdf5(const fs::path& path, Fill fill) {
  AtomicFile atomic(path);
  hdf5::writing(path, [&] {
    Handle file = hdf5::create_file(atomic.temporary_path());
    set_attribute(file, "software", "aqwake");
    fill(file);
    hdf5::check(H5Fflush(file, H5F_SCOPE_LOCAL));
    file.close();
  });
  atomic.commit();
}

/// (g − 2)/2, by which ImpactX turns spins (CODATA 2018); 0 for other particles.
double magnetic_anomaly(const BeamData& beam) {
  const double charge = constants::elementary_charge;
  const auto kind = particle_with(beam.charge[0] * beam.charge[0] / charge, beam.mass[0]);
  const std::string_view name = kind ? kind->name : "";
  return name == "positron"   ? 1.15965218128e-3
         : name == "antimuon" ? 1.16592089e-3
         : name == "proton"   ? 1.79284734463
                              : 0;
}

} // namespace

void write_beamphysics(const fs::path& path, BeamData& beam) {
  const auto kind = particle_with(beam.charge[0], beam.mass[0]);
  if (!kind)
    throw InputError("BeamPhysics has no name for the particles of the beam " + beam.species +
                     ". Choose the format impactx, elegant or table, which hold any kind.");
  const std::string name(kind->name);
  write_hdf5(path, [&](hid_t file) {
    set_attribute(file, "openPMD", "2.0.0");
    set_attribute(file, "openPMDextension", "BeamPhysics;SpeciesType");
    set_attribute(file, "dataType", "openPMD");
    set_attribute(file, "basePath", "/");
    set_attribute(file, "particlesPath", "particles");

    const SpeciesWriter species(file, "particles/" + name, beam);
    const Values charges = macro_charges(beam);
    set_attribute(species.group(), "speciesType", name);
    set_attribute(species.group(), "numParticles", static_cast<std::uint32_t>(beam.size()));
    set_attribute(species.group(), "totalCharge",
                  std::accumulate(charges.begin(), charges.end(), 0.0));
    set_attribute(species.group(), "chargeUnitSI", 1.0);

    const double ev_per_c = constants::elementary_charge / speed_of_light;
    species.array("position/x", beam.x, dimension::length);
    species.array("position/y", beam.y, dimension::length);
    species.constant("position/z", speed_of_light * beam.time, dimension::length);
    species.array("momentum/x", beam.px, dimension::momentum, ev_per_c);
    species.array("momentum/y", beam.py, dimension::momentum, ev_per_c);
    species.array("momentum/z", beam.pz, dimension::momentum, ev_per_c);
    species.array("time",
                  for_each_particle(beam, [&](auto i) { return -beam.xi(i) / speed_of_light; }),
                  duration);
    species.constant("timeOffset", beam.time, duration);
    species.array("weight", charges, dimension::charge);
    species.constant("particleStatus", 1, dimension::none);
    if (!beam.spin[0].empty())
      species.spin(beam);
  });
}

void write_impactx(const fs::path& path, BeamData& beam) {
  const ReferenceParticle reference(beam);
  const CanonicalCoordinates canonical(beam, reference);
  write_hdf5(path, [&](hid_t file) {
    set_attribute(file, "openPMD", "1.1.0");
    set_attribute(file, "openPMDextension", std::uint32_t{0});
    set_attribute(file, "basePath", "/data/%T/");
    set_attribute(file, "particlesPath", "particles/");
    set_attribute(file, "iterationEncoding", "groupBased");
    set_attribute(file, "iterationFormat", "/data/%T/");
    const Handle iteration = hdf5::create_group(file, "data/1");
    for (const auto& [name, value] : {std::pair{"time", beam.time}, {"dt", 1}, {"timeUnitSI", 1}})
      set_attribute(iteration, name, value);

    const SpeciesWriter species(iteration, "particles/beam", beam);
    const double light_path = reference.s - reference.xi;
    for (const auto& [name, value] :
         {std::pair{"s_ref", reference.s},
          {"x_ref", 0},
          {"y_ref", 0},
          {"z_ref", reference.s},
          {"t_ref", light_path},
          {"px_ref", 0},
          {"py_ref", 0},
          {"pz_ref", reference.beta_gamma},
          {"pt_ref", -reference.gamma},
          {"gamma_ref", reference.gamma},
          {"beta_ref", reference.beta_gamma / reference.gamma},
          {"beta_gamma_ref", reference.beta_gamma},
          {"mass_ref", beam.mass[0]},
          {"charge_ref", beam.charge[0]},
          {"gyromagnetic_anomaly_ref", magnetic_anomaly(beam)},
          {"charge_C",
           beam.charge[0] * std::accumulate(beam.weighting.begin(), beam.weighting.end(), 0.0)}})
      set_attribute(species.group(), name, value);

    species.array("position/x", beam.x, dimension::length);
    species.array("position/y", beam.y, dimension::length);
    species.array("position/t", canonical.delay, dimension::length);
    species.constant("positionOffset/x", 0, dimension::length);
    species.constant("positionOffset/y", 0, dimension::length);
    species.constant("positionOffset/t", light_path, dimension::length);
    species.array("momentum/x", canonical.px, dimension::none);
    species.array("momentum/y", canonical.py, dimension::none);
    species.array("momentum/t",
                  for_each_particle(beam, [&](auto i) { return -canonical.energy[i]; }),
                  dimension::none);
    species.array("weighting", beam.weighting, dimension::none);
    species.array("qm", Values(beam.size(), beam.charge[0] / beam.mass[0]), dimension::none);
    species.spin(beam);
  });
}

} // namespace aqwake::io
