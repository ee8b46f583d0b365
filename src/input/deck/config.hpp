#pragma once

#include "common/constants.hpp"
#include "common/extensions.hpp"
#include "kernels/geometry/geometry.hpp"

#include <aqwake/deck.hpp>
#include <aqwake/error.hpp>

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// A checked deck, in SI (energies and temperatures in J, angles in rad). Members carry the names
/// of their keys, and docs/keys.md gives their meaning. An optional marked "auto" is empty when
/// set-up is to choose it; set-up writes its choice back, so that `echo` records it.
namespace aqwake::input {

enum class Approximation { aqsa, qsa };
enum class Scheme { conservative, paper, light_front };
enum class Species { electron, positron, proton };
enum class BeamProfile { gaussian, flat_top, triangular, table };
enum class BeamFormat { openpmd, lcode, table, lcode_plane };
enum class Polarisation { x, y, circular };

/// A corner of a piecewise linear profile. Profiles are sorted by rising position.
struct Point {
  double position = 0;
  double value = 0;
};
using Profile = std::vector<Point>;

/// Particles that a module mixes into the plasma. They follow its scale, shift and radial factor.
struct Admixture {
  std::string key;        ///< in [plasma], of `points`
  Profile points;         ///< their density along s,
  double fraction = 0;    ///< or their number for each plasma electron
  int electrons_each = 0; ///< that they are expected to add to the plasma

  bool present() const { return !points.empty() || fraction > 0; }
};

/// "Every so often": at most one member is set, and none means never.
struct Interval {
  std::optional<std::int64_t> steps;
  std::optional<double> length;
};

/// A Twiss β: matched to the plasma, or else `length`.
struct Beta {
  bool matched = false;
  double length = 0;
};

struct ModelConfig {
  Geometry geometry = Geometry::cylindrical;
  Approximation approximation = Approximation::aqsa;
  std::optional<Scheme> scheme; ///< auto
  std::optional<double> theta;  ///< auto
  std::optional<double> lag;    ///< auto
  double max_acceleration = 35;
  std::int64_t seed = 1;
};

struct GridConfig {
  std::optional<double> half_width, length, dx, dxi; ///< auto
  bool stretch = true;
  std::optional<double> fine_width; ///< auto
  /// Of a volume; all auto.
  std::optional<double> half_width_y, dy, fine_width_y, centre_x, centre_y, wake_cell, wake_width;
};

struct PropagationConfig {
  double start = 0;
  double end = 0; ///< not before `start`
  /// The step from each position on; the first also holds before its own. Empty: automatic steps.
  struct Steps {
    Profile table;
  } ds;
  static constexpr int latest_step_rules = 2;
  std::optional<std::int64_t> step_rules; ///< auto; only for automatic steps
  double accuracy = 1;                    ///< multiplies the automatic steps

  bool fixed_steps() const { return !ds.table.empty(); }
  /// The fixed steps within the run: `[k]` holds from its position to that of the next, or the end.
  Profile stretches() const;
};

/// Evaluate the profile with `Density`, not from these members.
struct PlasmaConfig {
  int particles_per_cell = 10;
  /// Empty only if there is no plasma and the deck gives none (auto).
  std::optional<double> reference_density;
  Profile density; ///< also holds the rows of `density_file`
  std::filesystem::path density_file;
  std::string density_formula;
  double density_scale = 1;
  double density_shift = 0;
  Profile radial_profile; ///< also holds the rows of `radial_file`
  std::filesystem::path radial_file;
  std::optional<double> channel_radius, channel_matched_waist;
  double inner_radius = 0;
  std::optional<double> radius; ///< empty: to the wall
  double temperature = 0;
  double external_bz = 0;

  Extensions modules; ///< the keys that physics modules add
};

struct BeamConfig {
  std::string name;
  Species species = Species::electron;
  /// Of one real particle (C, signed; kg). They override `species`: see the functions below.
  std::optional<double> particle_charge, particle_mass;

  /// Magnitudes. Exactly one, but none for a file and at most one for a tabulated current.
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
  std::optional<double> start; ///< empty: the start of the run
  std::int64_t particles = 100000;
  std::optional<std::int64_t> seed; ///< empty: derived from the model's seed and the name
  bool rigid = false, test = false;
  std::optional<std::array<double, 2>> core; ///< ξ, rising

  std::filesystem::path file;                   ///< absolute; empty for a generated beam
  BeamFormat file_format = BeamFormat::openpmd; ///< already guessed from the name if not given
  std::string file_species;
  std::optional<std::int64_t> file_iteration;
  std::optional<double> file_density, file_dxi;
  std::optional<double> xi_shift;

  Extensions modules; ///< the keys that physics modules add

  double charge_of_particle() const;
  double mass_of_particle() const;
  /// From whichever of the four energy keys is set. Not for files.
  double lorentz_factor() const;
};

struct LaserConfig {
  std::string name;
  std::string model; ///< the name of a module's LaserModel
  /// Without a file these three are set, and one each of (length, duration) and (field, a0).
  std::optional<double> wavelength, waist, xi;
  std::optional<double> length, duration; ///< see `pulse_length`
  std::optional<double> field, a0;        ///< see `amplitude`
  std::optional<double> focus;            ///< empty: the start of the run
  Polarisation polarisation = Polarisation::x;
  double phase = 0;
  double chirp = 0; ///< d(δω/ω)/dξ in 1/m, positive when the head is bluer
  double x = 0, angle = 0;
  double y = 0, angle_y = 0;
  double front_tilt = 0;      ///< dξ/dx
  std::filesystem::path file; ///< LASY

  /// L of E ∝ exp(−ξ²/L²). Not for files.
  double pulse_length() const;
  /// a₀ = eE/(mcω) at the vacuum focus. Not for files.
  double amplitude() const;
};

struct OutputConfig {
  std::vector<double> at; ///< rising, distinct; those outside the run are dropped with a warning
  Interval every;
  std::vector<std::string> fields{"E", "B", "rho"}; ///< among `field_names()`
  bool particles = true;
  std::int64_t particle_stride = 1;
  std::optional<double> xi_min, xi_max, x_max;
  int stride_x = 1, stride_xi = 1;
  bool volume = false;
  std::optional<double> y_max;
  std::optional<std::int64_t> stride_y;
  std::vector<std::array<double, 2>> probes;
  bool full_arrays = false;
  int slices = 50;         ///< 0: none
  int spectrum_bins = 100; ///< 0: none
  std::vector<double> jets;
  bool overview = true;
};

struct CheckpointConfig {
  Interval every;
  std::optional<double> wall_time;
};

/// Where the keys came from, for messages. Keys are dotted, as in "beam.driver.sigma_x".
struct Origins {
  std::string deck;                          ///< the deck's name
  std::map<std::string, std::string> places; ///< key or table → "deck.toml:12" or "--set"

  /// Whether the user gave the key.
  bool given(const std::string& key) const { return places.count(key) > 0; }
  /// "deck.toml:12: grid.dx". A key that was left out gets the line of its table, if any.
  std::string where(const std::string& key) const;
};

struct Config {
  int deck_version = 1;
  ModelConfig model;
  GridConfig grid;
  PropagationConfig propagation;
  PlasmaConfig plasma;
  std::vector<BeamConfig> beams;   ///< in the deck's order
  std::vector<LaserConfig> lasers; ///< likewise
  OutputConfig output;
  CheckpointConfig checkpoint;

  Origins origins;
  std::vector<std::string> warnings;
  std::vector<std::string> unit_doubts; ///< those warnings that are about a missing unit
  /// Those that put the results in doubt, each after the word for its cause.
  std::vector<std::array<std::string, 2>> doubts;
  /// Trouble that only the run can confirm. They are no warnings of the run, which measures it.
  std::vector<std::string> forecasts;

  /// For `throw config.error("grid.dx", "cause; fix")`. The message ends with any doubts about
  /// missing units, since a missing unit is then the likely cause.
  InputError error(const std::string& key, const std::string& message) const;
  void warn(const std::string& key, const std::string& message) {
    warnings.push_back(origins.where(key) + ": " + message);
  }
  void doubt(const std::string& cause, const std::string& key, const std::string& message) {
    warn(key, message);
    doubts.push_back({cause, warnings.back()});
  }
  void foresee(const std::string& key, const std::string& message) {
    forecasts.push_back(origins.where(key) + ": " + message);
  }
  void doubt_unit(const std::string& key, const std::string& message) {
    warn(key, message);
    unit_doubts.push_back(warnings.back());
  }
};

/// Checks every key and reads the profile tables. Throws InputError.
Config read_config(const Deck& deck);

} // namespace aqwake::input
