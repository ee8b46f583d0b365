#pragma once

#include "exchange/import/beam_file.hpp"
#include "exchange/import/particle_kinds.hpp"
#include "io/hdf5/hdf5.hpp"

namespace aqwake::io {

/// The records of one species of an openPMD file, in SI. Failures throw InputError or hdf5::Error.
class SpeciesRecords {
public:
  SpeciesRecords(std::filesystem::path path, hdf5::Handle group, const BeamFileOptions& options);

  const std::filesystem::path& path() const { return path_; }
  bool from_hipace() const { return !hipace_unit_.empty(); }
  double time_scale() const { return time_scale_; }
  std::size_t size() const { return count_; }
  std::optional<double> number(const char* attribute) const {
    return hdf5::number(group_, attribute);
  }
  bool has(const std::string& name) const { return hdf5::exists(group_, name); }
  /// What `speciesType` names, or else the particle that the user gives.
  ParticleKind declared_kind(const BeamFileOptions& options) const;

  hdf5::Handle open(const std::string& name) const;
  std::vector<double> read(const std::string& name) const;
  /// Takes the weighting out of a record that is given for the whole macro-particle.
  std::vector<double> read_per_particle(const std::string& name,
                                        const std::vector<double>& weighting) const;
  std::vector<std::uint64_t> read_ids() const;
  /// Empty unless the species has all three components.
  std::array<std::vector<double>, 3> read_spin() const;

  [[noreturn]] void refuse(const std::string& what) const;

private:
  void denormalise(double nominal_density, double density);
  double unit_of(hid_t component, const std::string& name) const;
  std::uint64_t stored_count() const;
  template <class T>
  std::vector<T> read_dataset(hid_t dataset, const std::string& name, hid_t type) const;

  std::filesystem::path path_;
  hdf5::Handle group_;
  std::size_t count_ = 0;
  std::string hipace_unit_;
  double length_scale_ = 1, time_scale_ = 1;
};

} // namespace aqwake::io
