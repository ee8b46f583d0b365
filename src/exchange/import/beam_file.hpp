#pragma once

#include "common/constants.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::io {

/// Macro-particles from a file, in SI, all finite. Arrays have `size()` entries.
struct BeamData {
  std::vector<double> x, y;
  /// Position along the beam, the head at larger z. The file's own z is `z_offset + z`; keeping
  /// the two apart keeps the digits of a short bunch that is many metres down the line.
  std::vector<double> z;
  std::vector<double> px, py, pz;          ///< kg m/s, of one real particle
  std::vector<double> weighting;           ///< real particles per macro-particle, not negative
  std::vector<double> charge;              ///< C, signed, of one real particle
  std::vector<double> mass;                ///< kg, of one real particle
  std::vector<std::uint64_t> id;           ///< empty if the file has none
  std::array<std::vector<double>, 3> spin; ///< empty if the file has none

  double z_offset = 0;    ///< m
  double time = 0;        ///< s
  bool co_moving = false; ///< the file's z is already ξ, not a lab position
  /// m. Not zero for a slab, whose weights refer to this extent in y.
  double depth = 0;
  bool flat = false;           ///< the file has no y, so `y` is zero
  bool charge_unknown = false; ///< the file gives no charge, so every weight is 1

  std::string species;        ///< the record that was read, if the format names it
  std::int64_t iteration = 0; ///< likewise
  std::vector<std::string> warnings;
  std::vector<std::string> unit_doubts; ///< warnings that a unit may be missing

  std::size_t size() const { return x.size(); }
  double gamma(std::size_t i) const {
    return std::hypot(1, std::hypot(px[i], py[i], pz[i]) / (mass[i] * constants::speed_of_light));
  }
  /// Makes all particles of one kind.
  void set_particle(double of_charge, double of_mass) {
    charge.assign(size(), of_charge);
    mass.assign(size(), of_mass);
  }
  /// Removes the particles that are marked, and returns how many.
  std::size_t remove(const std::vector<bool>& marked);
  /// ξ = z − ct of particle `i` by the file's own clock, in metres.
  double xi(std::size_t i) const {
    return z[i] + (co_moving ? z_offset : z_offset - constants::speed_of_light * time);
  }
};

/// Files that claim more particles are refused before anything is allocated.
inline constexpr std::size_t max_beam_particles = 200'000'000;

struct BeamFileOptions {
  std::string species;                   ///< may be empty if the file has only one
  std::optional<std::int64_t> iteration; ///< or page, or block; by default the last
  double plasma_density = 0;             ///< m⁻³; needed only for normalised HiPACE++ output
  std::size_t max_particles = max_beam_particles;
  /// The real particle, for a file that does not say what it is.
  double charge = -constants::elementary_charge, mass = constants::electron_mass;
  bool particle_given = false;     ///< those two are the user's, and not a default
  std::string likely_species = {}; ///< is read if `species` is empty and the file has several
};

/// Reads a beam from an HDF5 openPMD series, in the base standard, in its BeamPhysics extension or
/// from ImpactX. `path` is a file, a name with `%T` or `%06T` in place of the iteration, or the
/// series' folder. Like all the readers, it throws InputError.
BeamData read_openpmd_beam(const std::filesystem::path& path, const BeamFileOptions& options = {});

BeamData read_elegant_beam(const std::filesystem::path& path, const BeamFileOptions& options = {});
BeamData read_astra_beam(const std::filesystem::path& path, const BeamFileOptions& options = {});
BeamData read_gpt_beam(const std::filesystem::path& path, const BeamFileOptions& options = {});

/// LCODE's files are in plasma units, and their charges are per layer of the run that made them.
struct LcodeBeamOptions {
  double plasma_density = 0; ///< m⁻³
  double dxi = 0;            ///< m; that run's `xi-step`
  std::uint64_t seed = 0;    ///< for the azimuths, which the file does not hold
  std::size_t max_particles = max_beam_particles;
  bool plane = false; ///< of a run in plane geometry, whose charges refer to a depth of 1/k_p
};

/// In electron masses for each unit of charge. LCODE's users freeze a driver by making it heavier.
inline constexpr double frozen_mass = 1.5e10;

/// Reads LCODE's `beamfile.bin`.
BeamData read_lcode_beam(const std::filesystem::path& path, const LcodeBeamOptions& options);

/// Reads the `.npz` of Ocelot or of lcodePy.
BeamData read_npz_beam(const std::filesystem::path& path, const BeamFileOptions& options,
                       const LcodeBeamOptions& lcode);

} // namespace aqwake::io
