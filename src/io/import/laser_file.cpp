#include "laser_file.hpp"

#include "common/constants.hpp"
#include "io/files/isolated_read.hpp"
#include "mesh_axes.hpp"
#include "openpmd_series.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>

namespace aqwake::io {
namespace fs = std::filesystem;
using hdf5::check;
using hdf5::Handle;
using Complex = std::complex<double>;
namespace {

[[noreturn]] void refuse(const fs::path& path, const std::string& cause) {
  throw InputError(path.string() + " is not a laser as LASY writes it: " + cause +
                   ". Write it with Laser.write_to_file, in the rt or xyt geometry.");
}

/// A complex type with the stored one's member names, by which HDF5 converts.
Handle complex_like(hid_t stored) {
  if (H5Tget_class(stored) != H5T_COMPOUND || H5Tget_nmembers(stored) != 2)
    throw hdf5::Error("the laser's values are neither real nor complex");
  Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Complex)));
  for (unsigned part = 0; part < 2; ++part) {
    char* name = H5Tget_member_name(stored, part);
    const herr_t status = H5Tinsert(type, name, part * sizeof(double), H5T_NATIVE_DOUBLE);
    H5free_memory(name);
    check(status);
  }
  return type;
}

/// `read(type, buffer)` fills `count` values, which may be stored as real or as complex.
template <class Read>
std::vector<Complex> read_complex(hid_t stored, std::size_t count, Read read) {
  if (const auto kind = H5Tget_class(stored); kind == H5T_FLOAT || kind == H5T_INTEGER) {
    std::vector<double> real(count);
    check(read(H5T_NATIVE_DOUBLE, real.data()));
    return {real.begin(), real.end()};
  }
  std::vector<Complex> values(count);
  check(read(complex_like(stored), values.data()));
  return values;
}

void read_carrier(const fs::path& path, hid_t mesh, bool in_z, LaserData& laser) {
  laser.wavelength = 2 * constants::pi * constants::speed_of_light /
                     hdf5::number(mesh, "angularFrequency").value_or(0);
  if (!(laser.wavelength > 1e-12 && laser.wavelength < 1))
    refuse(path, "angularFrequency is missing or absurd");

  const auto field = hdf5::text(mesh, "envelopeField");
  // The codes that write along z evolve the potential, and give it no dimension.
  const auto powers = hdf5::numbers(mesh, "unitDimension");
  const bool pure = std::all_of(powers.begin(), powers.end(), [](double p) { return p == 0; });
  if (field == "normalized_vector_potential" || (!field && in_z && pure))
    laser.quantity = EnvelopeQuantity::vector_potential;
  else if (!field)
    laser.warnings.push_back(path.string() + " does not say what its envelope holds " +
                             "(envelopeField); it is taken as the electric field");
  else if (field != "electric_field")
    refuse(path, "envelopeField is " + *field);

  if (!hdf5::has_attribute(mesh, "polarization")) {
    laser.warnings.push_back(path.string() + " has no polarization; it is taken as linear in x");
    return;
  }
  const Handle attribute(H5Aopen(mesh, "polarization", H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 2)
    refuse(path, "polarization does not have two components");
  const auto vector = read_complex(Handle(H5Aget_type(attribute)), 2, [&](hid_t type, void* out) {
    return H5Aread(attribute, type, out);
  });
  const double norm = std::hypot(std::abs(vector[0]), std::abs(vector[1]));
  if (!std::isnormal(norm))
    refuse(path, "polarization is zero or not finite");
  laser.polarisation = {vector[0] / norm, vector[1] / norm};
  // The product of polarisation and envelope is the field, so the envelope takes up the norm.
  for (Complex& value : laser.envelope)
    value *= norm;
}

/// The axes in the order in which LaserData has them: mode, time, y and x.
using Axes = std::array<MeshAxis, 4>;

Axes read_grid(const fs::path& path, hid_t mesh, const hdf5::Shape& shape, LaserData& laser) {
  std::vector<MeshAxis> stored;
  try {
    stored = axes_of(mesh, shape);
  } catch (const std::invalid_argument& cause) {
    refuse(path, cause.what());
  }
  laser.in_modes = find_axis(stored, "r") != nullptr;
  const std::array<const char*, 4> labels{"mode", find_axis(stored, "t") != nullptr ? "t" : "z",
                                          "y", laser.in_modes ? "r" : "x"};
  Axes axes;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const MeshAxis* axis = find_axis(stored, labels[k]);
    const bool needed = k % 2 == 1 || (k == 2 && !laser.in_modes);
    if (axis == nullptr ? needed : !needed && !(k == 0 && laser.in_modes))
      refuse(path, "its axes are (" + listing(hdf5::texts(mesh, "axisLabels")) +
                       "), not t or z, with r or with x and y");
    if (needed && axis->size < 2)
      refuse(path, "axis " + axis->label + " does not have two or more finite, rising points");
    axes[k] = axis != nullptr ? *axis : MeshAxis{};
  }
  if (axes[0].size * axes[1].size * axes[2].size * axes[3].size !=
      stored[0].size * stored[0].stride)
    refuse(path, "it has an axis too many");
  const auto even = [](const MeshAxis& axis) {
    return LaserAxis{axis.size, axis.first, axis.step};
  };
  laser.modes = axes[0].size;
  laser.t = even(axes[1]);
  laser.y = even(axes[2]);
  laser.x = even(axes[3]);
  if (axes[1].label == "z") // the head is at the largest z
    laser.t = {laser.t.size, 0, laser.t.step / constants::speed_of_light};
  if (!(laser.t.step > 0))
    refuse(path, "axis z does not have finite, rising points");
  if (laser.modes % 2 == 0)
    refuse(path, "it has an even number of azimuthal components");
  if (laser.in_modes && laser.x.first < 0)
    refuse(path, "its radii start below zero");
  return axes;
}

std::vector<Complex> in_order(const std::vector<Complex>& stored, const Axes& axes) {
  const auto& [modes, t, y, x] = axes;
  std::vector<Complex> ordered;
  ordered.reserve(stored.size());
  for (std::size_t mode = 0; mode < modes.size; ++mode) {
    for (std::size_t it = 0; it < t.size; ++it) {
      const Complex* plane =
          &stored[mode * modes.stride + (t.label == "z" ? t.size - 1 - it : it) * t.stride];
      for (std::size_t point = 0; point < y.size * x.size; ++point)
        ordered.push_back(plane[point / x.size * y.stride + point % x.size * x.stride]);
    }
  }
  return ordered;
}

/// LASY's mesh, or else the only one that has a frequency.
std::string mesh_name(const fs::path& path, const std::optional<Handle>& meshes) {
  if (meshes && hdf5::exists(*meshes, "laserEnvelope"))
    return "laserEnvelope";
  std::vector<std::string> names;
  if (meshes && !hdf5::is_dataset(*meshes))
    for (const std::string& name : hdf5::children(*meshes))
      if (hdf5::has_attribute(hdf5::open(*meshes, name), "angularFrequency"))
        names.push_back(name);
  if (names.size() != 1)
    refuse(path, "it has no mesh laserEnvelope");
  return names[0];
}

LaserData read_laser(const fs::path& path, const LaserFileOptions& options) {
  const OpenIteration iteration(path, options.iteration);
  const auto meshes = iteration.records("meshesPath");
  const std::string name = mesh_name(path, meshes);
  const Handle mesh = hdf5::open(*meshes, name);
  const auto shape = hdf5::is_dataset(mesh) ? hdf5::shape_of(mesh) : hdf5::Shape{};
  if (shape.size() != 3)
    refuse(path, name + " is not an array of three dimensions");

  LaserData laser;
  laser.iteration = iteration.index;
  const Axes axes = read_grid(path, mesh, shape, laser);
  double points = 1;
  for (const hsize_t extent : shape)
    points *= static_cast<double>(extent);
  if (points > static_cast<double>(options.max_points))
    throw InputError(path.string() + " has more than the limit of " +
                     std::to_string(options.max_points) + " points. Write it on a coarser grid.");
  hdf5::require_stored(mesh);
  require_memory(path, 2 * sizeof(Complex) * points);
  laser.envelope = read_complex(Handle(H5Dget_type(mesh)), static_cast<std::size_t>(points),
                                [&](hid_t type, void* out) {
                                  return H5Dread(mesh, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out);
                                });
  laser.envelope = in_order(laser.envelope, axes);
  read_carrier(path, mesh, axes[1].label == "z", laser);

  const double unit = hdf5::number(mesh, "unitSI").value_or(1);
  double peak_squared = 0;
  for (Complex& value : laser.envelope) {
    value *= unit;
    if (!std::isfinite(std::norm(value)))
      refuse(path, "its envelope is not finite everywhere");
    peak_squared = std::max(peak_squared, std::norm(value));
  }
  if (peak_squared == 0)
    refuse(path, "its envelope is zero everywhere");
  return laser;
}

/// The field of unit normalised vector potential: E = −∂A/∂t = iωA.
Complex field_per_potential(double wavelength) {
  return {0, 2 * constants::pi / wavelength * constants::electron_mass * constants::speed_of_light *
                 constants::speed_of_light / constants::elementary_charge};
}

} // namespace

Complex LaserData::to_vector_potential() const {
  return quantity == EnvelopeQuantity::vector_potential ? 1.0
                                                        : 1.0 / field_per_potential(wavelength);
}

Complex LaserData::to_electric_field() const {
  return quantity == EnvelopeQuantity::electric_field ? 1.0 : field_per_potential(wavelength);
}

LaserData read_lasy_laser(const fs::path& path, const LaserFileOptions& options) {
  const fs::path file = series_file(path, options.iteration);
  LaserData laser;
  read_isolated(
      file, [&] { laser = read_laser(file, options); },
      [&](Transfer& transfer) {
        transfer(laser.in_modes, laser.quantity, laser.wavelength, laser.polarisation, laser.t,
                 laser.x, laser.y, laser.modes, laser.envelope, laser.iteration, laser.warnings);
      });
  return laser;
}

} // namespace aqwake::io
