#pragma once

#include "points.hpp"

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace aqwake::input {

class DensityMap;

/// The keys that say how much of a plasma or a gas there is, and where. Evaluate them with
/// `Density`, not from these members.
struct DensityKeys {
  Profile density; ///< also holds the rows of `density_file`, or the axis of its map
  std::filesystem::path density_file;
  std::string density_record;
  std::string density_formula;
  double density_scale = 1;
  double density_shift = 0;
  double density_smoothing = 0, radial_smoothing = 0;
  Profile radial_profile; ///< also holds the rows of `radial_file`
  std::filesystem::path radial_file;
  std::optional<double> channel_radius, channel_matched_waist;
  double inner_radius = 0;
  std::optional<double> radius; ///< empty: to the wall

  // What `load_density` makes of them.
  std::shared_ptr<const DensityMap> map; ///< if `density_file` holds one; already smoothed
  Profile smooth_density, smooth_radial; ///< empty without smoothing

  bool given() const {
    return !density.empty() || !density_file.empty() || !density_formula.empty();
  }
  /// The name of the key that gives the profile along s.
  std::string profile_key() const {
    return !density_formula.empty() ? "density_formula"
           : !density_file.empty()  ? "density_file"
                                    : "density";
  }
};

} // namespace aqwake::input
