#include "openpmd_writer.hpp"

#include "common/constants.hpp"
#include "io/files/posix_file.hpp"
#include "io/import/openpmd_series.hpp"
#include "openpmd_records.hpp"

#include <algorithm>
#include <ctime>

namespace aqwake::io {
namespace fs = std::filesystem;
using hdf5::Handle;
using hdf5::set_attribute;
namespace {

std::string date_now() {
  const std::time_t now = std::time(nullptr);
  std::tm utc{};
  gmtime_r(&now, &utc);
  std::array<char, 64> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M:%S +0000", &utc);
  return text.data();
}

} // namespace

struct OpenPmdWriter::State {
  explicit State(const fs::path& path) : atomic(path) {}

  /// The standard forbids naming a meshes or particles path that the file does not have.
  hid_t on_demand(Handle& group, const char* attribute, const std::string& name) {
    if (group < 0) {
      set_attribute(file, attribute, name + "/");
      group = hdf5::create_group(iteration, name);
    }
    return group;
  }
  hid_t meshes_group() { return on_demand(meshes, "meshesPath", "meshes"); }
  hid_t particles_group() { return on_demand(particles, "particlesPath", "particles"); }

  AtomicFile atomic;
  double s = 0;
  Handle file, iteration, meshes, particles;
  std::vector<MeshStream> mesh_streams;
  std::vector<SpeciesStream> species_streams;
};

OpenPmdWriter::OpenPmdWriter(const fs::path& series_folder, const IterationInfo& iteration)
    : state_(std::make_unique<State>(iteration_path(series_folder, iteration.index))) {
  state_->s = iteration.s;
  hdf5::writing(state_->atomic.target(), [&] {
    const hid_t file = state_->file = hdf5::create_file(state_->atomic.temporary_path());
    set_attribute(file, "openPMD", "1.1.0");
    set_attribute(file, "openPMDextension", std::uint32_t{0});
    set_attribute(file, "basePath", "/data/%T/");
    set_attribute(file, "iterationEncoding", "fileBased");
    set_attribute(file, "iterationFormat", "data_%06T.h5");
    set_attribute(file, "software", "aqwake");
    set_attribute(file, "softwareVersion", iteration.software_version);
    set_attribute(file, "date", date_now());

    state_->iteration = hdf5::create_group(file, "data/" + std::to_string(iteration.index));
    set_attribute(state_->iteration, "time", iteration.s / constants::speed_of_light);
    set_attribute(state_->iteration, "dt", iteration.ds / constants::speed_of_light);
    set_attribute(state_->iteration, "timeUnitSI", 1.0);
  });
}

OpenPmdWriter::~OpenPmdWriter() = default;
OpenPmdWriter::OpenPmdWriter(OpenPmdWriter&&) noexcept = default;
OpenPmdWriter& OpenPmdWriter::operator=(OpenPmdWriter&&) noexcept = default;

OpenPmdWriter::MeshId OpenPmdWriter::add_mesh(const MeshGrid& grid,
                                              const MeshComponent& component) {
  hdf5::writing(state_->atomic.target(), [&] {
    state_->mesh_streams.emplace_back(state_->meshes_group(), grid, component, state_->s);
  });
  return MeshId{state_->mesh_streams.size() - 1};
}

void OpenPmdWriter::add_constant_mesh(const MeshGrid& grid, const MeshComponent& component,
                                      double value) {
  hdf5::writing(state_->atomic.target(), [&] {
    write_constant_mesh(state_->meshes_group(), grid, component, state_->s, value);
  });
}

void OpenPmdWriter::append_layers(MeshId mesh, const double* values, std::size_t count,
                                  std::size_t layer_stride, std::size_t x_stride) {
  auto& stream = state_->mesh_streams.at(static_cast<std::size_t>(mesh));
  hdf5::writing(state_->atomic.target(),
                [&] { stream.append(values, count, layer_stride, x_stride); });
}

void OpenPmdWriter::append_layers(MeshId mesh, const float* values, std::size_t count,
                                  std::size_t layer_stride, std::size_t x_stride) {
  auto& stream = state_->mesh_streams.at(static_cast<std::size_t>(mesh));
  hdf5::writing(state_->atomic.target(),
                [&] { stream.append(values, count, layer_stride, x_stride); });
}

OpenPmdWriter::SpeciesId OpenPmdWriter::add_species(const SpeciesInfo& species) {
  hdf5::writing(state_->atomic.target(), [&] {
    state_->species_streams.emplace_back(state_->particles_group(), species, state_->s);
  });
  return SpeciesId{state_->species_streams.size() - 1};
}

void OpenPmdWriter::append_particles(SpeciesId species, const ParticleBlock& block) {
  auto& stream = state_->species_streams.at(static_cast<std::size_t>(species));
  hdf5::writing(state_->atomic.target(), [&] { stream.append(block); });
}

void OpenPmdWriter::finish(Durability durability) {
  hdf5::writing(state_->atomic.target(), [&] {
    for (auto& stream : state_->mesh_streams)
      stream.finish();
    for (auto& stream : state_->species_streams)
      stream.finish();
    for (Handle* group : {&state_->meshes, &state_->particles, &state_->iteration})
      group->close();
    hdf5::check(H5Fflush(state_->file, H5F_SCOPE_LOCAL));
    state_->file.close();
  });
  state_->atomic.commit(durability);
}

fs::path iteration_path(const fs::path& series_folder, std::int64_t index) {
  std::string digits = std::to_string(index);
  digits.insert(0, 6 - std::min<std::size_t>(digits.size(), 6), '0');
  return series_folder / ("data_" + digits + ".h5");
}

std::size_t remove_iterations_from(const fs::path& series_folder, std::int64_t first) {
  std::size_t removed = 0;
  for (const auto& [index, path] : numbered_files(series_folder, "data_", ".h5")) {
    if (index < first || path != iteration_path(series_folder, index))
      continue;
    std::error_code error;
    removed += fs::remove(path, error) ? 1 : 0;
    if (error)
      throw_write_error(path, error.value());
  }
  return removed;
}

} // namespace aqwake::io
