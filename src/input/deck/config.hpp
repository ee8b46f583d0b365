#pragma once

#include "beam_config.hpp"
#include "common/constants.hpp"
#include "common/extensions.hpp"
#include "kernels/geometry/geometry.hpp"
#include "laser_config.hpp"
#include "plasma_config.hpp"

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

/// "Every so often": at most one member is set, and none means never.
struct Interval {
  std::optional<std::int64_t> steps;
  std::optional<double> length;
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
  bool mirror = true;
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
  bool coast = true;

  bool fixed_steps() const { return !ds.table.empty(); }
  /// The fixed steps within the run: `[k]` holds from its position to that of the next, or the end.
  Profile stretches() const;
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

/// A table [GROUP.NAME] of a group that a module declares, which keeps its keys in `values`.
struct NamedTable {
  std::string group, name;
  Extensions values;

  /// "GROUP.NAME.key"
  std::string path(const std::string& key) const { return group + "." + name + "." + key; }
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
  std::vector<NamedTable> tables;  ///< likewise within each group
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
