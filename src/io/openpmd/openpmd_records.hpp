#pragma once

#include "io/hdf5/hdf5.hpp"
#include "openpmd_writer.hpp"

#include <string>
#include <vector>

/// The two kinds of record that OpenPmdWriter streams. Failures throw hdf5::Error.
namespace aqwake::io {

/// One mesh component. Layers arrive from the front backwards, while the file wants rising z as
/// its fastest index; so they are transposed into one chunk, which goes to disk as it fills.
class MeshStream {
public:
  MeshStream(hid_t meshes, const MeshGrid& grid, const MeshComponent& component, double s);

  template <class Value>
  void append(const Value* values, std::size_t count, std::size_t layer_stride,
              std::size_t x_stride);
  void finish();

private:
  void write_chunk();

  MeshGrid grid_;
  MeshComponent component_;
  std::size_t chunk_layers_;
  std::size_t layers_left_;
  hdf5::Handle dataset_;
  std::vector<float> single_chunk_;
  std::vector<double> double_chunk_;
};

void write_constant_mesh(hid_t meshes, const MeshGrid& grid, const MeshComponent& component,
                         double s, double value);

/// One species, whose number of particles is known only at the end.
class SpeciesStream {
public:
  SpeciesStream(hid_t particles, SpeciesInfo species, double s);

  void append(const ParticleBlock& block);
  void finish();

private:
  SpeciesInfo species_;
  double s_;
  hsize_t count_ = 0;
  hdf5::Handle group_, id_;
  std::vector<hdf5::Handle> columns_; ///< x, y, ξ, p_x, p_y, p_z, weighting, then the extras
};

} // namespace aqwake::io
