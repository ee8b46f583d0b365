#include "beam_checks.hpp"

#include "common/constants.hpp"
#include "io/files/csv_writer.hpp"
#include "io/files/isolated_read.hpp"

#include <aqwake/error.hpp>

#include <cmath>

namespace aqwake::io {
namespace {

/// Some codes write zeros when they do not track spin. A beam is of use without it.
void keep_sound_spin(BeamData& beam) {
  bool polarised = false, sound = true;
  for (std::size_t i = 0; i < beam.spin[0].size(); ++i) {
    const auto& [x, y, z] = beam.spin;
    const double square = x[i] * x[i] + y[i] * y[i] + z[i] * z[i];
    polarised |= square > 0;
    sound &= square < 1.02;
  }
  if (!sound)
    beam.warnings.emplace_back(
        "its spin is left out, since not all its vectors are at most 1 long");
  if (!polarised || !sound)
    beam.spin = {};
}

} // namespace

std::size_t BeamData::remove(const std::vector<bool>& marked) {
  const auto compact = [&](auto& values) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (!marked[i])
        values[kept++] = values[i];
    values.resize(kept);
  };
  for (auto* values : {&x, &y, &z, &px, &py, &pz, &weighting, &charge, &mass})
    compact(*values);
  compact(id);
  for (auto& component : spin)
    compact(component);
  return marked.size() - size();
}

void check_particle_count(const std::filesystem::path& path, std::uint64_t count,
                          std::size_t limit) {
  if (count == 0)
    throw InputError("the beam in " + path.string() +
                     " has no particles. Choose another file, species or iteration.");
  if (count > limit)
    throw InputError(path.string() + " claims " + std::to_string(count) +
                     " particles, and the limit is " + std::to_string(limit) + ". Thin the beam.");
  // Ten arrays, held twice while they pass from the reading process to this one.
  require_memory(path, 2.0 * 10 * sizeof(double) * static_cast<double>(count));
}

void finish_beam(const std::filesystem::path& path, BeamData& beam, std::size_t limit) {
  check_particle_count(path, beam.size(), limit);
  if (!(beam.depth >= 0 && beam.depth < 1e9))
    throw InputError(path.string() + ": its depth is not a length. Write the file again.");
  if (!(std::abs(beam.time) < 1e12 && std::abs(beam.z_offset) < 1e20))
    throw InputError(path.string() + ": the time or the position offset is absurd. " +
                     "Write the file again.");
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const auto require = [&](const char* what, double value, const char* unit, double low,
                             double high) {
      if (!(value >= low && value <= high))
        throw InputError(path.string() + ": particle " + std::to_string(i) + " has " + what +
                         " = " + format_number(value) + unit + ", which no beam can have. " +
                         "Check the file's units, or remove that particle.");
    };
    // Each bound is many orders beyond any real beam, and short of what a wrong unit gives.
    require("mass", beam.mass[i], " kg", 1e-3 * constants::electron_mass,
            1e25 * constants::electron_mass); // PIC codes make a beam rigid by a huge mass
    require("charge", beam.charge[i], " C", -1e4 * constants::elementary_charge,
            1e4 * constants::elementary_charge);
    require("weighting", beam.weighting[i], "", 0, 1e30);
    const double far = 1e9, fast = 1e12 * beam.mass[i] * constants::speed_of_light;
    require("x", beam.x[i], " m", -far, far);
    require("y", beam.y[i], " m", -far, far);
    require("z", beam.z[i], " m", -far, far);
    require("p_x", beam.px[i], " kg m/s", -fast, fast);
    require("p_y", beam.py[i], " kg m/s", -fast, fast);
    require("p_z", beam.pz[i], " kg m/s", -fast, fast);
  }
  keep_sound_spin(beam);
  for (auto& warning : beam.warnings)
    warning.insert(0, path.string() + ": ");
}

} // namespace aqwake::io
