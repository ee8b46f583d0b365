#include "binary_readers.hpp"

#include "fuzzing.hpp"
#include "io/import/density_file.hpp"
#include "io/import/laser_file.hpp"

#include <algorithm>
#include <cmath>
#include <sys/types.h>

namespace aqwake::fuzz {
namespace {

/// Keeps honest allocations below libFuzzer's memory limit.
constexpr std::size_t most_values = 100'000;

Process reading_in = Process::child;

void check_laser(const io::LaserData& laser) {
  require(laser.envelope.size() == laser.modes * laser.t.size * laser.y.size * laser.x.size,
          "an envelope fills its grid");
  require(std::all_of(laser.envelope.begin(), laser.envelope.end(),
                      [](auto value) { return std::isfinite(std::abs(value)); }),
          "an envelope is finite");
  for (const auto& axis : {laser.t, laser.x})
    require(axis.step > 0 && std::isfinite(axis.at(axis.size)), "an axis rises and is finite");
}

template <class Read>
std::optional<std::string> attempt(const char* file, Process process, Read read) {
  reading_in = process;
  const auto refusal = refusal_of(read);
  reading_in = Process::child;
  require_named(refusal, file);
  require(refusal.value_or("").rfind("cannot read", 0) != 0,
          "no exception is unforeseen: " + refusal.value_or(""));
  return refusal;
}

} // namespace

void check_beam(const io::BeamData& beam) {
  require(beam.size() > 0, "a beam has particles");
  require(beam.id.empty() || beam.id.size() == beam.size(), "all particles have an id, or none");
  for (const auto* values : {&beam.x, &beam.y, &beam.z, &beam.px, &beam.py, &beam.pz,
                             &beam.weighting, &beam.charge, &beam.mass}) {
    require(values->size() == beam.size(), "a beam's arrays are equally long");
    require(std::all_of(values->begin(), values->end(), [](double x) { return std::isfinite(x); }),
            "a beam is finite");
  }
  require(std::isfinite(beam.xi(0)), "a beam has a finite xi");
}

std::optional<std::string> read_as_beam(const char* file, Process process) {
  return attempt(file, process, [&] {
    check_beam(io::read_openpmd_beam(file, {"", {}, 1e23, most_values}));
  });
}

std::optional<std::string> read_as_laser(const char* file, Process process) {
  return attempt(file, process, [&] { check_laser(io::read_lasy_laser(file, {{}, most_values})); });
}

std::optional<std::string> read_as_density(const char* file, Process process) {
  return attempt(file, process, [&] {
    const io::DensityMesh mesh = io::read_density_mesh(file, "", most_values);
    require(mesh.values.size() == mesh.z.size() * mesh.x.size() * mesh.y.size(),
            "a density fills its grid");
  });
}

extern "C" pid_t __real_fork();
extern "C" pid_t __wrap_fork() { return reading_in == Process::child ? __real_fork() : -1; }

} // namespace aqwake::fuzz
