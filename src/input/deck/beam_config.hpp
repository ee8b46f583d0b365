#pragma once

#include "common/extensions.hpp"
#include "points.hpp"

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace aqwake::input {

enum class Species { electron, positron, proton };
enum class BeamProfile { gaussian, flat_top, triangular, table };
enum class BeamFormat { openpmd, lcode, table, lcode_plane, sdds, astra, gpt, npz };

/// A Twiss β: matched to the plasma, or else `length`.
struct Beta {
  bool matched = false;
  double length = 0;
};

struct BeamConfig {
  std::string name;
  Species species = Species::electron;
  /// Of one real particle (C, signed; kg). They override `species`: see the functions below.
  std::optional<double> particle_charge, particle_mass;

  /// Magnitudes. Exactly one, but at most one for a tabulated current and at most `charge` for a
  /// file.
  std::optional<double> charge, peak_current;
  /// Exactly one, but none for a file: see `lorentz_factor`.
  std::optional<double> gamma, energy, kinetic_energy, momentum;
  double energy_spread = 0;
  double chirp = 0; ///< 1/m

  BeamProfile profile = BeamProfile::gaussian;
  std::optional<double> sigma_xi; ///< gaussian
  std::optional<double> length;   ///< flat_top, triangular: from end to end, centred on `xi`
  /// flat_top: the length of each linear edge (default 0). triangular: from the head to the peak
  /// (default `length`). Always set for these two.
  std::optional<double> rise;
  Profile current_profile; ///< table: (ξ, A); also holds the rows of `current_file`
  std::filesystem::path current_file;
  /// Always set, except for a file or a tabulated current, whose centroid it then places.
  std::optional<double> xi;

  /// One of σ and β in each plane (none for a file); the y values are already defaulted.
  std::optional<double> sigma_x, sigma_y;
  std::optional<Beta> beta_x, beta_y;
  double emittance = 0, emittance_y = 0;
  std::optional<double> alpha_x, alpha_y; ///< if empty, the sizes hold at `focus`
  std::optional<double> focus;            ///< empty: where the beam starts
  std::optional<double> match_density;    ///< empty: the density where the beam starts

  double x = 0, y = 0;
  double angle_x = 0, angle_y = 0; ///< dx/ds
  double tilt_x = 0, tilt_y = 0;   ///< dx/dξ
  double rotation = 0;             ///< dφ/ds
  std::optional<double> depth;     ///< planar; auto: sqrt(2π) σ_y

  std::optional<double> xi_min, xi_max, r_max;
  std::optional<double> energy_min, energy_max; ///< total energy
  std::optional<double> start, end;             ///< empty: those of the run
  std::int64_t particles = 100000;
  std::optional<std::int64_t> seed; ///< empty: derived from the model's seed and the name
  bool rigid = false, test = false;
  std::optional<std::array<double, 2>> core; ///< ξ, rising

  std::filesystem::path file;                   ///< absolute; empty for a generated beam
  BeamFormat file_format = BeamFormat::openpmd; ///< already recognised if not given
  std::string file_species;
  std::optional<std::int64_t> file_iteration;
  std::optional<double> file_density, file_dxi;
  std::optional<double> xi_shift;

  Extensions modules; ///< the keys that physics modules add

  double charge_of_particle() const;
  double mass_of_particle() const;
  /// From whichever of the four energy keys is set. Not for files.
  double lorentz_factor() const;
  bool keeps_energy(double total) const {
    return total >= energy_min.value_or(total) && total <= energy_max.value_or(total);
  }
};

} // namespace aqwake::input
