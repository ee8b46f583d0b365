#include "openpmd_records.hpp"

#include <algorithm>
#include <utility>

namespace aqwake::io {
using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
namespace {

Handle create_column(hid_t species, const std::string& name, hid_t type) {
  const hsize_t empty = 0, unlimited = H5S_UNLIMITED, chunk = 4096;
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_chunk(creation, 1, &chunk));
  check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  // Without a cache particles go straight to the file, so open writers hold none in memory.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(access, 0, 0, 1));
  Handle column(H5Dcreate2(species, name.c_str(), type,
                           Handle(H5Screate_simple(1, &empty, &unlimited)), hdf5::with_parents(),
                           creation, access));
  set_attribute(column, "unitSI", 1.0);
  return column;
}

void extend(hid_t column, hid_t type, hsize_t offset, hsize_t count, const void* values) {
  const hsize_t size = offset + count;
  check(H5Dset_extent(column, &size));
  check(H5Dwrite(column, type, hdf5::make_space({count}), hdf5::select_range(column, offset, count),
                 H5P_DEFAULT, values));
}

void write_constant(hid_t species, const std::string& name, double value, std::uint64_t count) {
  const Handle component = hdf5::create_group(species, name);
  set_attribute(component, "value", value);
  set_attribute(component, "shape", std::vector<std::uint64_t>{count});
  set_attribute(component, "unitSI", 1.0);
}

void describe(hid_t species, const std::string& name, const UnitDimension& dimension,
              double weighting_power) {
  const Handle record = hdf5::open(species, name);
  set_attribute(record, "unitDimension", std::vector<double>(dimension.begin(), dimension.end()));
  set_attribute(record, "timeOffset", 0.0);
  set_attribute(record, "macroWeighted", std::uint32_t{name == "weighting"});
  set_attribute(record, "weightingPower", weighting_power);
}

} // namespace

SpeciesStream::SpeciesStream(hid_t particles, SpeciesInfo species, double s)
    : species_(std::move(species)), s_(s), group_(hdf5::create_group(particles, species_.name)),
      id_(create_column(group_, "id", H5T_NATIVE_UINT64)) {
  if (species_.depth > 0)
    set_attribute(group_, "depth", species_.depth);
  for (const char* name : {"position/x", "position/y", "position/z", "momentum/x", "momentum/y",
                           "momentum/z", "weighting"})
    columns_.push_back(create_column(group_, name, H5T_NATIVE_DOUBLE));
  for (const auto& extra : species_.extras)
    columns_.push_back(create_column(group_, extra.name, H5T_NATIVE_DOUBLE));
}

void SpeciesStream::append(const ParticleBlock& block) {
  const std::size_t count = block.x.size();
  std::vector<const std::vector<double>*> arrays{&block.x,  &block.y,  &block.xi,       &block.px,
                                                 &block.py, &block.pz, &block.weighting};
  for (const auto& extra : block.extras)
    arrays.push_back(&extra);
  const bool ragged = block.id.size() != count ||
                      std::any_of(arrays.begin(), arrays.end(),
                                  [&](const auto* array) { return array->size() != count; });
  if (ragged || (count > 0 && arrays.size() != columns_.size()))
    throw hdf5::Error("the arrays of species " + species_.name + " do not match");
  if (count == 0)
    return;
  for (std::size_t i = 0; i < arrays.size(); ++i)
    extend(columns_[i], H5T_NATIVE_DOUBLE, count_, count, arrays[i]->data());
  extend(id_, H5T_NATIVE_UINT64, count_, count, block.id.data());
  count_ += count;
}

void SpeciesStream::finish() {
  // The position holds ξ and its offset s, so ξ keeps its digits however long the run.
  write_constant(group_, "positionOffset/x", 0, count_);
  write_constant(group_, "positionOffset/y", 0, count_);
  write_constant(group_, "positionOffset/z", s_, count_);
  write_constant(group_, "charge", species_.charge, count_);
  write_constant(group_, "mass", species_.mass, count_);

  describe(group_, "position", dimension::length, 0);
  describe(group_, "positionOffset", dimension::length, 0);
  describe(group_, "momentum", dimension::momentum, 1);
  describe(group_, "weighting", dimension::none, 1);
  describe(group_, "charge", dimension::charge, 1);
  describe(group_, "mass", dimension::mass, 1);
  describe(group_, "id", dimension::none, 0);
  std::string described;
  for (const auto& extra : species_.extras) {
    const std::string record = extra.name.substr(0, extra.name.find('/'));
    if (std::exchange(described, record) != record)
      describe(group_, record, extra.dimension, 0);
  }

  for (auto& column : columns_)
    column.close();
  id_.close();
  group_.close();
}

} // namespace aqwake::io
