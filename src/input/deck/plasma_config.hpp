#pragma once

#include "common/extensions.hpp"
#include "points.hpp"

#include <filesystem>
#include <optional>
#include <string>

namespace aqwake::input {

/// Particles that a module mixes into the plasma. They follow its scale, shift and radial factor.
struct Admixture {
  std::string key;        ///< in [plasma], of `points`
  Profile points;         ///< their density along s,
  double fraction = 0;    ///< or their number for each plasma electron
  int electrons_each = 0; ///< that they are expected to add to the plasma

  bool present() const { return !points.empty() || fraction > 0; }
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

} // namespace aqwake::input
