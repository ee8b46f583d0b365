#pragma once

#include "common/extensions.hpp"
#include "density_keys.hpp"

namespace aqwake::input {

/// Particles that a module mixes into the plasma.
struct Admixture {
  std::string table;      ///< that has its keys,
  std::string prefix;     ///< before whose names this stands
  DensityKeys profile;    ///< their density,
  double fraction = 0;    ///< or their number for each plasma electron
  double mass = 0;        ///< of one, for a map of the mass density
  int electrons_each = 0; ///< that they are expected to add to the plasma

  bool present() const { return profile.given() || fraction > 0; }
  /// The dotted name of the key that gives their amount.
  std::string key() const {
    return table + "." + prefix + (fraction > 0 ? "fraction" : profile.profile_key());
  }
};

struct PlasmaConfig : DensityKeys {
  int particles_per_cell = 10;
  /// Empty only if there is no plasma and the deck gives none (auto).
  std::optional<double> reference_density;
  double temperature = 0;
  double external_bz = 0;

  Extensions modules; ///< the keys that physics modules add
};

} // namespace aqwake::input
