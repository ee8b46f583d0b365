#pragma once

#include "io/files/atomic_file.hpp"
#include "kernels/geometry/geometry.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace aqwake::io {

/// Powers of length, mass, time, current, temperature, amount and luminous intensity.
using UnitDimension = std::array<double, 7>;

namespace dimension {
inline constexpr UnitDimension none{};
inline constexpr UnitDimension length{1, 0, 0, 0, 0, 0, 0};
inline constexpr UnitDimension mass{0, 1, 0, 0, 0, 0, 0};
inline constexpr UnitDimension charge{0, 0, 1, 1, 0, 0, 0};
inline constexpr UnitDimension momentum{1, 1, -1, 0, 0, 0, 0};
inline constexpr UnitDimension electric_field{1, 1, -3, -1, 0, 0, 0};
inline constexpr UnitDimension magnetic_field{0, 1, -2, -1, 0, 0, 0};
inline constexpr UnitDimension potential{2, 1, -3, -1, 0, 0, 0};
inline constexpr UnitDimension charge_density{-3, 0, 1, 1, 0, 0, 0};
inline constexpr UnitDimension current_density{-2, 0, 0, 1, 0, 0, 0};
inline constexpr UnitDimension number_density{-3, 0, 0, 0, 0, 0, 0};
} // namespace dimension

/// Which step a file holds. Its time is s/c, and z = s + ξ.
struct IterationInfo {
  std::int64_t index = 0;
  double s = 0;  ///< m
  double ds = 0; ///< m
  std::string software_version = "unknown";
};

/// Node (layer n, row l) lies at ξ = xi_front − n·dxi and x (or r) = x_first + l·dx, in metres.
struct MeshGrid {
  Geometry geometry = Geometry::cylindrical;
  std::size_t nx = 0;
  std::size_t layers = 0;
  double x_first = 0;
  double dx = 0;
  double xi_front = 0;
  double dxi = 0;
  const char* x_name = "x"; ///< a plane of a volume may lie along y
  /// A volume has `ny` nodes for each in x, at y = y_first + m·dy. Its rows count them all.
  std::size_t ny = 0;
  double y_first = 0, dy = 0;

  std::size_t rows() const { return nx * (ny > 0 ? ny : 1); }
};

/// One component of a mesh record.
struct MeshComponent {
  std::string record;    ///< "E", "B", "rho", ...
  std::string component; ///< "r", "t", "z" or "x", "y", "z"; empty for a scalar record
  UnitDimension dimension = dimension::none;
  double to_si = 1;              ///< values are multiplied by this as they are stored
  bool double_precision = false; ///< float64 on disk instead of float32
};

/// A scalar particle record beyond the standard ones, such as `birth_s`.
struct ExtraRecord {
  std::string name;
  UnitDimension dimension = dimension::none;
};

struct SpeciesInfo {
  std::string name;
  double charge = 0; ///< C, signed, of one real particle
  double mass = 0;   ///< kg, of one real particle
  std::vector<ExtraRecord> extras = {};
  double depth = 0; ///< m; of a planar beam, the extent in y that its weights refer to
};

/// Macro-particles in SI. All arrays have the same length.
struct ParticleBlock {
  std::vector<double> x, y, xi;
  std::vector<double> px, py, pz; ///< kg m/s, of one real particle
  std::vector<double> weighting;  ///< real particles per macro-particle
  std::vector<std::uint64_t> id;
  std::vector<std::vector<double>> extras; ///< in the order of SpeciesInfo::extras
};

/// Writes one iteration of a file-based openPMD 1.1.0 series, piece by piece.
///
/// Any number of writers may be open, each on its own thread. The file
/// appears at `finish()`; a writer dropped before that leaves nothing. Failures throw RunError.
class OpenPmdWriter {
public:
  enum class MeshId : std::size_t {};
  enum class SpeciesId : std::size_t {};

  OpenPmdWriter(const std::filesystem::path& series_folder, const IterationInfo& iteration);
  ~OpenPmdWriter();
  OpenPmdWriter(OpenPmdWriter&&) noexcept;
  OpenPmdWriter& operator=(OpenPmdWriter&&) noexcept;

  /// Declares a component whose layers follow through `append_layers`.
  MeshId add_mesh(const MeshGrid& grid, const MeshComponent& component);
  /// Declares a component that is `value` everywhere; it takes no space.
  void add_constant_mesh(const MeshGrid& grid, const MeshComponent& component, double value = 0);

  /// Adds the next `count` layers, going from the window's front backwards. Row l of the block's
  /// layer n is `values[n * layer_stride + l * x_stride]`; a `layer_stride` of 0 means packed.
  void append_layers(MeshId mesh, const double* values, std::size_t count,
                     std::size_t layer_stride = 0, std::size_t x_stride = 1);
  void append_layers(MeshId mesh, const float* values, std::size_t count,
                     std::size_t layer_stride = 0, std::size_t x_stride = 1);

  /// Declares a species. It is written even if it gets no particles.
  SpeciesId add_species(const SpeciesInfo& species);
  void append_particles(SpeciesId species, const ParticleBlock& block);

  /// Completes the file and gives it its name. Every mesh must have had all its layers.
  void finish(Durability durability = Durability::process_kill);

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// `series_folder/data_000042.h5` for iteration 42.
std::filesystem::path iteration_path(const std::filesystem::path& series_folder,
                                     std::int64_t index);

/// Removes our files of iteration `first` and later, as a resumed run must; returns how many.
std::size_t remove_iterations_from(const std::filesystem::path& series_folder, std::int64_t first);

} // namespace aqwake::io
