#include "openpmd_records.hpp"

#include <algorithm>

namespace aqwake::io {
using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
namespace {

bool is_cylindrical(const MeshGrid& grid) { return has_axis(grid.geometry); }

/// Cylindrical meshes have a leading axis for their one azimuthal mode.
hdf5::Shape shape_of(const MeshGrid& grid, hsize_t layers) {
  return is_cylindrical(grid) ? hdf5::Shape{1, grid.nx, layers}
         : grid.ny > 0        ? hdf5::Shape{grid.nx, grid.ny, layers}
                              : hdf5::Shape{grid.nx, layers};
}

/// One value for each axis of space.
template <class T>
std::vector<T> by_axis(const MeshGrid& grid, T x, T y, T z) {
  return grid.ny > 0 ? std::vector<T>{x, y, z} : std::vector<T>{x, z};
}

std::string path_of(const MeshComponent& component) {
  return component.record + (component.component.empty() ? "" : "/" + component.component);
}

/// About 2^16 values fit the second-level cache during the transposition. A multiple of 8 layers
/// keeps rows on vector boundaries.
std::size_t layers_per_chunk(const MeshGrid& grid) {
  if (grid.nx == 0 || grid.layers == 0)
    throw hdf5::Error("a mesh has no nodes");
  const std::size_t largest = std::max<std::size_t>(65536 / grid.rows() / 8 * 8, 8);
  // Equal chunks, since the last one takes its full size on disk however little it holds.
  const std::size_t chunks = (grid.layers + largest - 1) / largest;
  return std::min(grid.layers, ((grid.layers + chunks - 1) / chunks + 7) / 8 * 8);
}

void describe(hid_t meshes, hid_t data, const MeshGrid& grid, const MeshComponent& component,
              double s) {
  set_attribute(data, "unitSI", 1.0);
  set_attribute(data, "position", by_axis(grid, 0.0, 0.0, 0.0));

  const Handle record = hdf5::open(meshes, component.record);
  if (hdf5::has_attribute(record, "geometry"))
    return;
  const double back = grid.xi_front - (static_cast<double>(grid.layers) - 1) * grid.dxi;
  set_attribute(record, "geometry", is_cylindrical(grid) ? "thetaMode" : "cartesian");
  if (is_cylindrical(grid))
    set_attribute(record, "geometryParameters", "m=1;imag=+");
  set_attribute(record, "axisLabels",
                by_axis<std::string>(grid, is_cylindrical(grid) ? "r" : grid.x_name, "y", "z"));
  set_attribute(record, "dataOrder", "C");
  set_attribute(record, "gridSpacing", by_axis(grid, grid.dx, grid.dy, grid.dxi));
  set_attribute(record, "gridGlobalOffset", by_axis(grid, grid.x_first, grid.y_first, s + back));
  set_attribute(record, "gridUnitSI", 1.0);
  set_attribute(record, "timeOffset", 0.0);
  set_attribute(record, "unitDimension",
                std::vector<double>(component.dimension.begin(), component.dimension.end()));
}

/// `out[l * width - n] = scale * values[n * layer_stride + l * x_stride]`
template <class Value, class Stored>
void transpose(const Value* values, std::size_t count, std::size_t layer_stride,
               std::size_t x_stride, std::size_t nx, double scale, Stored* out, std::size_t width) {
  // A fixed tile is unrolled into whole vector stores, and reads few enough streams to prefetch.
  constexpr std::size_t tile = 8;
  std::size_t n = 0;
  for (; n + tile <= count; n += tile)
    for (std::size_t l = 0; l < nx; ++l) {
      const Value* from = values + n * layer_stride + l * x_stride;
      Stored* to = out + l * width - n - (tile - 1);
      for (std::size_t k = 0; k < tile; ++k)
        to[k] = static_cast<Stored>(scale * from[(tile - 1 - k) * layer_stride]);
    }
  for (; n < count; ++n)
    for (std::size_t l = 0; l < nx; ++l)
      *(out + l * width - n) = static_cast<Stored>(scale * values[n * layer_stride + l * x_stride]);
}

} // namespace

MeshStream::MeshStream(hid_t meshes, const MeshGrid& grid, const MeshComponent& component, double s)
    : grid_(grid), component_(component), chunk_layers_(layers_per_chunk(grid)),
      layers_left_(grid.layers) {
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  const auto chunk = shape_of(grid, chunk_layers_);
  check(H5Pset_chunk(creation, static_cast<int>(chunk.size()), chunk.data()));
  dataset_ = Handle(H5Dcreate2(meshes, path_of(component).c_str(),
                               component.double_precision ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT,
                               hdf5::make_space(shape_of(grid, grid.layers)), hdf5::with_parents(),
                               creation, H5P_DEFAULT));
  describe(meshes, dataset_, grid, component, s);
}

template <class Value>
void MeshStream::append(const Value* values, std::size_t count, std::size_t layer_stride,
                        std::size_t x_stride) {
  if (count > layers_left_)
    throw hdf5::Error("mesh " + path_of(component_) + " is overfilled");
  if (layer_stride == 0)
    layer_stride = grid_.rows() * x_stride;
  for (std::size_t done = 0; done < count;) {
    const std::size_t column = (layers_left_ - 1) % chunk_layers_;
    const std::size_t taken = std::min(count - done, column + 1);
    const auto fill = [&](auto& chunk) {
      chunk.resize(grid_.rows() * chunk_layers_);
      transpose(values + done * layer_stride, taken, layer_stride, x_stride, grid_.rows(),
                component_.to_si, chunk.data() + column, chunk_layers_);
    };
    component_.double_precision ? fill(double_chunk_) : fill(single_chunk_);
    done += taken;
    layers_left_ -= taken;
    if (layers_left_ % chunk_layers_ == 0)
      write_chunk();
  }
}

template void MeshStream::append(const float*, std::size_t, std::size_t, std::size_t);
template void MeshStream::append(const double*, std::size_t, std::size_t, std::size_t);

void MeshStream::write_chunk() {
  hdf5::Shape offset(shape_of(grid_, 0).size(), 0);
  offset.back() = layers_left_;
  const auto write = [&](auto& chunk) {
    check(H5Dwrite_chunk(dataset_, H5P_DEFAULT, 0, offset.data(), chunk.size() * sizeof(chunk[0]),
                         chunk.data()));
    if (layers_left_ == 0)
      std::decay_t<decltype(chunk)>().swap(chunk);
  };
  component_.double_precision ? write(double_chunk_) : write(single_chunk_);
}

void MeshStream::finish() {
  if (layers_left_ > 0)
    throw hdf5::Error("mesh " + path_of(component_) + " lacks " + std::to_string(layers_left_) +
                      " layers");
  dataset_.close();
}

void write_constant_mesh(hid_t meshes, const MeshGrid& grid, const MeshComponent& component,
                         double s, double value) {
  const Handle data = hdf5::create_group(meshes, path_of(component));
  const auto shape = shape_of(grid, grid.layers);
  set_attribute(data, "value", value * component.to_si);
  set_attribute(data, "shape", std::vector<std::uint64_t>(shape.begin(), shape.end()));
  describe(meshes, data, grid, component, s);
}

} // namespace aqwake::io
