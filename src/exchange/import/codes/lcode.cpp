// The beams of LCODE and lcodePy, in plasma units.

#include "exchange/import/beam_checks.hpp"
#include "io/files/posix_file.hpp"
#include "npz_beams.hpp"

#include <aqwake/error.hpp>

#include <cmath>
#include <cstring>
#include <fstream>
#include <random>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

/// Momenta are in m_e c for a particle of unit charge and mass m_e/|charge_to_mass|.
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

/// Turns particles in plasma units into a beam.
class Converter {
public:
  Converter(fs::path path, const LcodeBeamOptions& options)
      : path_(std::move(path)), options_(options), random_(options.seed) {
    if (!(options.plasma_density > 0 && options.dxi > 0))
      throw InputError(path_.string() + " is in LCODE's units. Give the plasma density and the " +
                       "xi-step of the run that made it, as file_density and file_dxi.");
    skin_depth_ = 1 / constants::plasma_wavenumber(options.plasma_density);
    beam_.co_moving = true;
    beam_.depth = options.plane ? skin_depth_ : 0;
  }

  void add_ring(const Record& record) {
    if (record.r < 0 && !options_.plane)
      throw InputError(
          path_.string() + ": particle " + std::to_string(beam_.size()) +
          " has a negative radius. For a plane run set file_format = \"lcode_plane\".");
    // Not std::uniform_real_distribution, whose values differ between standard libraries.
    const double azimuth =
        options_.plane ? 0 : 2 * constants::pi * 0x1p-53 * static_cast<double>(random_() >> 11);
    const double cosine = std::cos(azimuth), sine = std::sin(azimuth);
    const double p_azimuthal = options_.plane ? record.angular_momentum
                               : record.r > 0 ? record.angular_momentum / record.r
                                              : 0;
    add(record, {record.r * cosine, record.r * sine},
        {record.pr * cosine - p_azimuthal * sine, record.pr * sine + p_azimuthal * cosine}, 1);
  }

  /// `record` gives all but the transverse coordinates. Its charge, times `share`, is a current in
  /// units of half the Alfvén current.
  void add(const Record& record, std::array<double, 2> place, std::array<double, 2> momentum,
           double share) {
    // A driver is frozen by an absurd mass, whether or not its momentum is raised to match.
    const double mass = 1 / std::abs(record.charge_to_mass);
    const bool unraised = mass > frozen_mass && std::abs(record.pz) < mass;
    const double unit =
        constants::electron_mass * constants::speed_of_light * (unraised ? mass : 1);
    beam_.x.push_back(place[0] * skin_depth_);
    beam_.y.push_back(place[1] * skin_depth_);
    beam_.z.push_back(record.xi * skin_depth_);
    beam_.px.push_back(momentum[0] * unit);
    beam_.py.push_back(momentum[1] * unit);
    beam_.pz.push_back(record.pz * unit);

    // Some writers leave the sign out of q/m, so it decides only for particles without charge.
    const double sign = record.charge != 0 ? record.charge : record.charge_to_mass;
    opposed_ += record.charge > 0 && record.charge_to_mass < 0 ? 1 : 0;
    const double particles_per_unit = 0.5 * options_.dxi * constants::alfven_current /
                                      (constants::speed_of_light * constants::elementary_charge);
    beam_.charge.push_back(std::copysign(constants::elementary_charge, sign));
    beam_.mass.push_back(constants::electron_mass / std::abs(record.charge_to_mass));
    beam_.weighting.push_back(std::abs(record.charge) * particles_per_unit * share);
    beam_.id.push_back(decode_id(record.id));
  }

  BeamData finish() {
    if (opposed_ > 0)
      beam_.warnings.push_back(std::to_string(opposed_) + " particles have a positive charge but " +
                               "a negative q/m, and are taken as positive");
    finish_beam(path_, beam_, options_.max_particles);
    return std::move(beam_);
  }

private:
  fs::path path_;
  LcodeBeamOptions options_;
  std::mt19937_64 random_;
  double skin_depth_ = 0;
  std::size_t opposed_ = 0;
  BeamData beam_;
};

} // namespace

BeamData read_lcode_beam(const fs::path& path, const LcodeBeamOptions& options) {
  Converter converter(path, options);
  std::ifstream file(path, std::ios::binary);
  const std::uint64_t count = particle_count(path, file);
  check_particle_count(path, count, options.max_particles);
  for (std::uint64_t i = 0; i < count; ++i) {
    Record record{};
    if (!file.read(reinterpret_cast<char*>(&record), sizeof record))
      refuse(path, "record " + std::to_string(i) + " cannot be read");
    if (record.xi == end_marker)
      refuse(path, "it goes on after the record that ends the beam");
    converter.add_ring(record);
  }
  return converter.finish();
}

BeamData read_lcodepy_beam(const NpzFile& file, const LcodeBeamOptions& options) {
  Converter converter(file.path(), options);
  const auto xi = file.read("xi", options.max_particles).values;
  check_particle_count(file.path(), xi.size(), options.max_particles);
  const auto column = [&](const std::string& name) {
    auto values = file.read(name, options.max_particles).values;
    if (values.size() != xi.size())
      throw InputError(file.path().string() + ": the arrays xi and " + name +
                       " differ in length. Write the file again.");
    return values;
  };
  const auto charge_to_mass = column("q_m"), charge = column("q_norm"), id = column("id");
  if (file.has("r")) {
    const auto r = column("r"), pz = column("p_z"), pr = column("p_r"), turning = column("M");
    for (std::size_t i = 0; i < xi.size(); ++i)
      if (xi[i] != end_marker)
        converter.add_ring(
            {xi[i], r[i], pz[i], pr[i], turning[i], charge_to_mass[i], charge[i], id[i]});
    return converter.finish();
  }
  // In 3D a charge is spread over a cell's area and not over r dr, so its unit is 2π smaller.
  // The momenta ux, uy and uz are in each particle's own mc.
  const bool own_mass = file.has("uz") || !file.has("pz");
  const std::string p = own_mass ? "u" : "p";
  const auto x = column("x"), y = column("y");
  const auto px = column(p + "x"), py = column(p + "y"), pz = column(p + "z");
  for (std::size_t i = 0; i < xi.size(); ++i) {
    const double mass = own_mass ? 1 / std::abs(charge_to_mass[i]) : 1;
    if (xi[i] != end_marker)
      converter.add({xi[i], 0, pz[i] * mass, 0, 0, charge_to_mass[i], charge[i], id[i]},
                    {x[i], y[i]}, {px[i] * mass, py[i] * mass}, 1 / (2 * constants::pi));
  }
  return converter.finish();
}

} // namespace aqwake::io
