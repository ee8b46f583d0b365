#include "laser_file.hpp"

#include "common/constants.hpp"
#include "io/files/isolated_read.hpp"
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

void read_carrier(const fs::path& path, hid_t mesh, LaserData& laser) {
  laser.wavelength = 2 * constants::pi * constants::speed_of_light /
                     hdf5::number(mesh, "angularFrequency").value_or(0);
  if (!(laser.wavelength > 1e-12 && laser.wavelength < 1))
    refuse(path, "angularFrequency is missing or absurd");

  const auto field = hdf5::text(mesh, "envelopeField");
  if (field == "normalized_vector_potential")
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

void read_grid(const fs::path& path, hid_t mesh, const hdf5::Shape& shape, LaserData& laser) {
  const auto labels = hdf5::texts(mesh, "axisLabels");
  std::vector<LaserAxis*> axes;
  if (labels == std::vector<std::string>{"t", "r"}) {
    axes = {&laser.t, &laser.x};
    laser.modes = shape[0];
    if (laser.modes % 2 == 0)
      refuse(path, "it has an even number of azimuthal components");
  } else if (labels == std::vector<std::string>{"t", "y", "x"}) {
    axes = {&laser.t, &laser.y, &laser.x};
    laser.in_modes = false;
  } else {
    refuse(path, "its axes are (" + listing(labels) + "), not (t, r) or (t, y, x)");
  }

  const auto spacing = hdf5::numbers(mesh, "gridSpacing");
  const auto offset = hdf5::numbers(mesh, "gridGlobalOffset");
  auto stagger = hdf5::numbers(mesh, "position");
  stagger.resize(axes.size());
  const double unit = hdf5::number(mesh, "gridUnitSI").value_or(1);
  if (spacing.size() != axes.size() || offset.size() != axes.size())
    refuse(path, "gridSpacing or gridGlobalOffset does not have one value per axis");
  for (std::size_t i = 0; i < axes.size(); ++i) {
    LaserAxis& axis = *axes[i];
    axis = {shape[shape.size() - axes.size() + i], (offset[i] + stagger[i] * spacing[i]) * unit,
            spacing[i] * unit};
    if (axis.size < 2 || !(axis.step > 0) || !std::isfinite(axis.at(axis.size)))
      refuse(path, "axis " + labels[i] + " does not have two or more finite, rising points");
  }
  if (laser.in_modes && laser.x.first < 0)
    refuse(path, "its radii start below zero");
}

LaserData read_laser(const fs::path& path, const LaserFileOptions& options) {
  const OpenIteration iteration(path, options.iteration);
  const auto meshes = iteration.records("meshesPath");
  if (!meshes || !hdf5::exists(*meshes, "laserEnvelope"))
    refuse(path, "it has no mesh laserEnvelope");
  const Handle mesh = hdf5::open(*meshes, "laserEnvelope");
  const auto shape = hdf5::is_dataset(mesh) ? hdf5::shape_of(mesh) : hdf5::Shape{};
  if (shape.size() != 3)
    refuse(path, "laserEnvelope is not an array of three dimensions");

  LaserData laser;
  laser.iteration = iteration.index;
  read_grid(path, mesh, shape, laser);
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
  read_carrier(path, mesh, laser);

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
