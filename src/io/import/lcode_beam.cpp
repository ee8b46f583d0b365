#include "beam_checks.hpp"
#include "common/constants.hpp"
#include "io/files/posix_file.hpp"

#include <aqwake/error.hpp>

#include <cmath>
#include <cstring>
#include <fstream>
#include <random>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

/// Plasma units. Momenta are in m_e c for a particle of unit charge and mass m_e/|charge_to_mass|.
/// A plane run has x for r, counted from a wall, and p_y for the angular momentum.
struct Record {
  double xi, r, pz, pr, angular_momentum, charge_to_mass, charge, id;
};
static_assert(sizeof(Record) == 64);

constexpr double end_marker = -100000;

[[noreturn]] void refuse(const fs::path& path, const std::string& cause) {
  throw InputError(path.string() + " is not a whole LCODE beamfile.bin: " + cause +
                   ". Copy or write it again.");
}

/// LCODE stores the id as a float64, and lcodePy as an int64, whose bits read as a subnormal.
std::uint64_t decode_id(double stored) {
  const double magnitude = std::abs(stored);
  if (magnitude >= 1 && magnitude < 0x1p63)
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(stored));
  std::uint64_t bits = 0;
  std::memcpy(&bits, &stored, sizeof bits);
  return bits;
}

std::uint64_t particle_count(const fs::path& path, std::ifstream& file) {
  const std::uint64_t size = readable_file_size(path);
  if (size == 0 || size % sizeof(Record) != 0)
    refuse(path, "its " + std::to_string(size) + " bytes are not records of 8 float64");
  Record last{};
  file.seekg(static_cast<std::streamoff>(size - sizeof last));
  file.read(reinterpret_cast<char*>(&last), sizeof last);
  if (last.xi != end_marker)
    refuse(path, "it does not end in a record with xi = -100000");
  file.seekg(0);
  return size / sizeof(Record) - 1;
}

} // namespace

BeamData read_lcode_beam(const fs::path& path, const LcodeBeamOptions& options) {
  if (!(options.plasma_density > 0 && options.dxi > 0))
    throw InputError(path.string() + " is in LCODE's units. Give the plasma density and the " +
                     "xi-step of the run that made it.");
  std::ifstream file(path, std::ios::binary);
  const std::uint64_t count = particle_count(path, file);
  check_particle_count(path, count, options.max_particles);

  const double skin_depth = 1 / constants::plasma_wavenumber(options.plasma_density);
  const double momentum_unit = constants::electron_mass * constants::speed_of_light;
  const double particles_per_unit = 0.5 * options.dxi * constants::alfven_current /
                                    (constants::speed_of_light * constants::elementary_charge);
  std::mt19937_64 random(options.seed);
  std::size_t opposed = 0;

  BeamData beam;
  beam.co_moving = true;
  beam.depth = options.plane ? skin_depth : 0;
  for (std::uint64_t i = 0; i < count; ++i) {
    Record record{};
    if (!file.read(reinterpret_cast<char*>(&record), sizeof record))
      refuse(path, "record " + std::to_string(i) + " cannot be read");
    if (record.xi == end_marker)
      refuse(path, "it goes on after the record that ends the beam");
    if (record.r < 0 && !options.plane)
      refuse(path, "particle " + std::to_string(i) +
                       " has a negative radius; for a plane run use lcode_plane");

    // Not std::uniform_real_distribution, whose values differ between standard libraries.
    const double azimuth =
        options.plane ? 0 : 2 * constants::pi * 0x1p-53 * static_cast<double>(random() >> 11);
    const double cosine = std::cos(azimuth), sine = std::sin(azimuth);
    const double p_azimuthal = options.plane  ? record.angular_momentum
                               : record.r > 0 ? record.angular_momentum / record.r
                                              : 0;
    beam.x.push_back(record.r * cosine * skin_depth);
    beam.y.push_back(record.r * sine * skin_depth);
    beam.z.push_back(record.xi * skin_depth);
    beam.px.push_back((record.pr * cosine - p_azimuthal * sine) * momentum_unit);
    beam.py.push_back((record.pr * sine + p_azimuthal * cosine) * momentum_unit);
    beam.pz.push_back(record.pz * momentum_unit);

    // Some writers leave the sign out of q/m, so it decides only for particles without charge.
    const double sign = record.charge != 0 ? record.charge : record.charge_to_mass;
    opposed += record.charge > 0 && record.charge_to_mass < 0 ? 1 : 0;
    beam.charge.push_back(std::copysign(constants::elementary_charge, sign));
    beam.mass.push_back(constants::electron_mass / std::abs(record.charge_to_mass));
    beam.weighting.push_back(std::abs(record.charge) * particles_per_unit);
    beam.id.push_back(decode_id(record.id));
  }
  if (opposed > 0)
    beam.warnings.push_back(path.string() + ": " + std::to_string(opposed) +
                            " particles have a positive charge but a negative q/m, and are taken " +
                            "as positive");
  check_particles(path, beam);
  return beam;
}

} // namespace aqwake::io
