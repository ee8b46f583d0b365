#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace aqwake::io {

/// A scalar mesh of an openPMD file, in SI. An axis that it lacks has the one position 0.
struct DensityMesh {
  enum class Quantity { number, charge, mass, unstated }; ///< per volume, by its unitDimension

  std::string record;
  Quantity quantity = Quantity::number;
  /// `x` is the radius, and `y` counts the azimuthal parts: the mean, then cos θ, sin θ, cos 2θ...
  bool radial = false;
  std::vector<double> z, x, y; ///< rising
  std::vector<double> values;  ///< finite; `[(iz * x.size() + ix) * y.size() + iy]`
};

/// Whether the path is meant as an openPMD file or series, and not as a table.
bool names_mesh_file(const std::filesystem::path& path);

/// Reads the mesh `record` of the last iteration; without a name, the one that is a density. `path`
/// is a file, a name with `%T` in place of the iteration, or the series' folder. Throws InputError.
DensityMesh read_density_mesh(const std::filesystem::path& path, const std::string& record = "",
                              double max_points = 1e9);

} // namespace aqwake::io
