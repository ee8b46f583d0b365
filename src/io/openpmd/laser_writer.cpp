#include "laser_writer.hpp"

#include "common/constants.hpp"
#include "io/files/atomic_file.hpp"
#include "io/hdf5/hdf5.hpp"

namespace aqwake::io {
using hdf5::check;
using hdf5::Handle;
using hdf5::set_attribute;
namespace {

/// As h5py and openPMD-api store it.
Handle complex_type() {
  Handle type(H5Tcreate(H5T_COMPOUND, 2 * sizeof(double)));
  check(H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE));
  check(H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE));
  return type;
}

void describe(hid_t mesh, const LaserData& laser) {
  const auto by_axis = [&](auto t, auto y, auto x) {
    using Values = std::vector<decltype(t)>;
    return laser.in_modes ? Values{t, x} : Values{t, y, x};
  };
  set_attribute(mesh, "geometry", laser.in_modes ? "thetaMode" : "cartesian");
  if (laser.in_modes)
    set_attribute(mesh, "geometryParameters", "m=1;imag=+");
  set_attribute(mesh, "axisLabels", by_axis(std::string("t"), "y", laser.in_modes ? "r" : "x"));
  set_attribute(mesh, "dataOrder", "C");
  set_attribute(mesh, "gridSpacing", by_axis(laser.t.step, laser.y.step, laser.x.step));
  set_attribute(mesh, "gridGlobalOffset", by_axis(laser.t.first, laser.y.first, laser.x.first));
  set_attribute(mesh, "position", by_axis(0.0, 0.0, 0.0));
  set_attribute(mesh, "gridUnitSI", 1.0);
  set_attribute(mesh, "unitSI", 1.0);
  set_attribute(mesh, "timeOffset", 0.0);
  const bool field = laser.quantity == EnvelopeQuantity::electric_field;
  set_attribute(mesh, "unitDimension",
                field ? std::vector<double>{1, 1, -3, -1, 0, 0, 0} : std::vector<double>(7));
  set_attribute(mesh, "envelopeField", field ? "electric_field" : "normalized_vector_potential");
  set_attribute(mesh, "angularFrequency",
                2 * constants::pi * constants::speed_of_light / laser.wavelength);
  const Handle type = complex_type();
  const Handle polarisation(
      H5Acreate2(mesh, "polarization", type, hdf5::make_space({2}), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(polarisation, type, laser.polarisation.data()));
}

} // namespace

struct LaserWriter::State {
  explicit State(const std::filesystem::path& path) : atomic(path) {}

  AtomicFile atomic;
  Handle file, mesh;
  hdf5::Shape shape;
  std::size_t time_axis = 0, written = 0;
};

LaserWriter::LaserWriter(const std::filesystem::path& path, const LaserData& layout, double s)
    : state_(std::make_unique<State>(path)) {
  State& state = *state_;
  state.shape = layout.in_modes ? hdf5::Shape{1, layout.t.size, layout.x.size}
                                : hdf5::Shape{layout.t.size, layout.y.size, layout.x.size};
  state.time_axis = layout.in_modes ? 1 : 0;
  hdf5::writing(path, [&] {
    const hid_t file = state.file = hdf5::create_file(state.atomic.temporary_path());
    set_attribute(file, "openPMD", "1.1.0");
    set_attribute(file, "openPMDextension", std::uint32_t{0});
    set_attribute(file, "basePath", "/data/%T/");
    set_attribute(file, "meshesPath", "meshes/");
    set_attribute(file, "iterationEncoding", "groupBased");
    set_attribute(file, "iterationFormat", "/data/%T/");
    set_attribute(file, "software", "aqwake");
    const Handle iteration = hdf5::create_group(file, "data/0");
    set_attribute(iteration, "time", s / constants::speed_of_light);
    set_attribute(iteration, "dt", layout.t.step);
    set_attribute(iteration, "timeUnitSI", 1.0);
    state.mesh = Handle(H5Dcreate2(iteration, "meshes/laserEnvelope", complex_type(),
                                   hdf5::make_space(state.shape), hdf5::with_parents(), H5P_DEFAULT,
                                   H5P_DEFAULT));
    describe(state.mesh, layout);
  });
}

LaserWriter::~LaserWriter() = default;

void LaserWriter::append(const double* values, std::size_t times) {
  State& state = *state_;
  hdf5::writing(state.atomic.target(), [&] {
    hdf5::Shape first(3, 0), count = state.shape;
    first[state.time_axis] = state.written;
    count[state.time_axis] = times;
    const Handle space(H5Dget_space(state.mesh));
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, first.data(), nullptr, count.data(), nullptr));
    check(
        H5Dwrite(state.mesh, complex_type(), hdf5::make_space(count), space, H5P_DEFAULT, values));
  });
  state.written += times;
}

void LaserWriter::finish() {
  State& state = *state_;
  hdf5::writing(state.atomic.target(), [&] {
    if (state.written != state.shape[state.time_axis])
      throw hdf5::Error("the pulse lacks some of its times");
    state.mesh.close();
    state.file.close();
  });
  state.atomic.commit(Durability::power_loss);
}

} // namespace aqwake::io
