#include "density_file.hpp"

#include "io/files/isolated_read.hpp"
#include "mesh_axes.hpp"
#include "openpmd_series.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

namespace aqwake::io {
namespace fs = std::filesystem;
using Quantity = DensityMesh::Quantity;
namespace {

/// Empty if the mesh is a vector, or something other than a density.
std::optional<Quantity> quantity_of(hid_t mesh) {
  if (!hdf5::is_dataset(mesh) && !hdf5::has_attribute(mesh, "value"))
    return {};
  using Powers = std::vector<double>; // of length, mass, time and current
  Powers powers = hdf5::numbers(mesh, "unitDimension");
  powers.resize(7);
  for (auto [known, quantity] : {std::pair{Powers{-3}, Quantity::number},
                                 {Powers{-3, 0, 1, 1}, Quantity::charge},
                                 {Powers{-3, 1}, Quantity::mass},
                                 {Powers{}, Quantity::unstated}}) {
    known.resize(7);
    if (known == powers)
      return quantity;
  }
  return {};
}

/// The only mesh that can be a density; or of several, the only one that says it is a number
/// density, or is called "density".
std::string choose_record(const fs::path& path, hid_t meshes, const std::string& wanted) {
  const std::vector<std::string> all = hdf5::children(meshes);
  if (std::count(all.begin(), all.end(), wanted) > 0)
    return wanted;
  std::vector<std::string> possible, likely;
  for (const std::string& name : all) {
    const auto quantity = quantity_of(hdf5::open(meshes, name));
    if (quantity)
      possible.push_back(name);
    if (quantity && (quantity == Quantity::number || name == "density"))
      likely.push_back(name);
  }
  if (wanted.empty() && (possible.size() == 1 || likely.size() == 1))
    return possible.size() == 1 ? possible[0] : likely[0];
  if (possible.empty())
    throw InputError(path.string() + " has no scalar mesh with the unitDimension of a density. " +
                     "Its meshes are: " + listing(all) + ".");
  throw InputError(path.string() +
                   (wanted.empty() ? " has several densities" : " has no mesh " + wanted) +
                   ". Set density_record to one of: " + listing(possible) + ".");
}

hdf5::Shape shape_of(hid_t mesh, double max_points) {
  std::vector<double> extents = hdf5::numbers(mesh, "shape");
  if (hdf5::is_dataset(mesh)) {
    const hdf5::Shape shape = hdf5::shape_of(mesh);
    extents.assign(shape.begin(), shape.end());
  }
  double points = 1;
  for (const double extent : extents) {
    if (!(extent >= 1))
      throw std::invalid_argument("it has no points");
    points *= extent;
  }
  if (points > max_points)
    throw std::invalid_argument("it has too many points; write it on a coarser grid");
  return {extents.begin(), extents.end()};
}

std::vector<double> values_of(hid_t mesh, std::size_t count) {
  std::vector<double> values;
  if (hdf5::is_dataset(mesh)) {
    hdf5::require_stored(mesh);
    values.resize(count);
    hdf5::check(H5Dread(mesh, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  } else {
    values.assign(count, hdf5::number(mesh, "value").value_or(0));
  }
  const double unit = hdf5::number(mesh, "unitSI").value_or(1);
  for (double& value : values) {
    value *= unit;
    if (!std::isfinite(value))
      throw std::invalid_argument("it is not finite everywhere; replace the gaps by 0");
  }
  return values;
}

void read_mesh(const fs::path& path, hid_t mesh, double max_points, DensityMesh& density) {
  const auto quantity = quantity_of(mesh);
  if (!quantity)
    throw std::invalid_argument("it is no scalar with the unitDimension of a number, a charge or a "
                                "mass per volume; name another with density_record");
  density.quantity = *quantity;
  const std::vector<MeshAxis> stored = axes_of(mesh, shape_of(mesh, max_points));
  density.radial = find_axis(stored, "r") != nullptr;
  const std::array<const char*, 3> labels{find_axis(stored, "s") != nullptr ? "s" : "z",
                                          density.radial ? "r" : "x",
                                          density.radial ? "mode" : "y"};
  for (const MeshAxis& axis : stored) {
    if (axis.size > 1 && std::count(labels.begin(), labels.end(), axis.label) == 0)
      throw std::invalid_argument("it has an axis " + axis.label +
                                  ", and a map has z and either r, or x and y");
  }
  std::array<MeshAxis, 3> axes;
  const std::array positions{&density.z, &density.x, &density.y};
  for (std::size_t k = 0; k < 3; ++k) {
    if (const MeshAxis* axis = find_axis(stored, labels[k]))
      axes[k] = *axis;
    for (std::size_t i = 0; i < axes[k].size; ++i)
      positions[k]->push_back(axes[k].first + static_cast<double>(i) * axes[k].step);
  }
  if (density.radial && axes[2].size % 2 == 0)
    throw std::invalid_argument("it has an even number of azimuthal components");

  const std::size_t count = axes[0].size * axes[1].size * axes[2].size;
  require_memory(path, 3.0 * sizeof(double) * static_cast<double>(count));
  const std::vector<double> values = values_of(mesh, count);
  const bool conjugate =
      density.radial &&
      hdf5::text(mesh, "geometryParameters").value_or("").find("imag=-") != std::string::npos;
  density.values.reserve(count);
  for (std::size_t iz = 0; iz < axes[0].size; ++iz)
    for (std::size_t ix = 0; ix < axes[1].size; ++ix)
      for (std::size_t iy = 0; iy < axes[2].size; ++iy)
        density.values.push_back(
            (conjugate && iy > 0 && iy % 2 == 0 ? -1 : 1) *
            values[iz * axes[0].stride + ix * axes[1].stride + iy * axes[2].stride]);
}

DensityMesh read_file(const fs::path& path, const std::string& record, double max_points) {
  const OpenIteration iteration(path, {});
  const auto meshes = iteration.records("meshesPath");
  if (!meshes || hdf5::is_dataset(*meshes))
    throw InputError(path.string() + " has no meshes. Write the density as an openPMD mesh.");
  DensityMesh density;
  density.record = choose_record(path, *meshes, record);
  try {
    read_mesh(path, hdf5::open(*meshes, density.record), max_points, density);
  } catch (const std::invalid_argument& cause) {
    throw InputError(path.string() + ": the mesh " + density.record +
                     " is no map of a density: " + cause.what() + ".");
  }
  return density;
}

} // namespace

bool names_mesh_file(const fs::path& path) {
  const std::string ending = path.extension().string();
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored))
    return ending == ".h5" || ending == ".hdf5" || ending.rfind(".bp", 0) == 0 ||
           fs::is_directory(path, ignored);
  std::array<char, 4> signature{};
  std::ifstream(path, std::ios::binary).read(signature.data(), signature.size());
  return signature == std::array{'\x89', 'H', 'D', 'F'};
}

DensityMesh read_density_mesh(const fs::path& path, const std::string& record, double max_points) {
  const fs::path file = series_file(path, {});
  DensityMesh density;
  read_isolated(
      file, [&] { density = read_file(file, record, max_points); },
      [&](Transfer& transfer) {
        transfer(density.record, density.quantity, density.radial, density.z, density.x, density.y,
                 density.values);
      });
  return density;
}

} // namespace aqwake::io
