#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::io {

/// Evenly spaced, rising points, in SI.
struct LaserAxis {
  std::size_t size = 1;
  double first = 0;
  double step = 0;

  double at(std::size_t i) const { return first + static_cast<double>(i) * step; }
};

enum class EnvelopeQuantity {
  electric_field,  ///< V/m
  vector_potential ///< normalised, eA/(m_e c)
};

/// A pulse passing one plane: the field is Re(envelope · polarisation · exp(−iωt)). The earliest
/// time is its head, so ξ = const − ct, and t = 0 need not be its centre.
struct LaserData {
  bool in_modes = true; ///< on (t, r) as azimuthal modes, and not on (t, y, x)
  EnvelopeQuantity quantity = EnvelopeQuantity::electric_field;
  double wavelength = 0;                                  ///< m
  std::array<std::complex<double>, 2> polarisation{1, 0}; ///< along x and y, of unit norm

  LaserAxis t; ///< s
  LaserAxis x; ///< m; the radius in cylindrical geometry
  LaserAxis y; ///< m; one point in cylindrical geometry
  /// Cylindrical geometry has 2M − 1: the axisymmetric part, then those of cos θ, sin θ, cos 2θ...
  std::size_t modes = 1;
  /// Finite values, `[((mode * t.size + it) * y.size + iy) * x.size + ix]`.
  std::vector<std::complex<double>> envelope;

  std::int64_t iteration = 0;
  std::vector<std::string> warnings;

  std::complex<double> at(std::size_t it, std::size_t ix, std::size_t iy = 0,
                          std::size_t mode = 0) const {
    return envelope[((mode * t.size + it) * y.size + iy) * x.size + ix];
  }
  /// The envelope times this is the normalised vector potential. E = iωA holds as far as the
  /// envelope is slow: the local frequency of a chirped pulse is not taken into account.
  std::complex<double> to_vector_potential() const;
  /// The envelope times this is the electric field in V/m, in the same approximation.
  std::complex<double> to_electric_field() const;
};

/// Files that claim more points are refused before anything is allocated.
inline constexpr std::size_t max_laser_points = 1'000'000'000;

struct LaserFileOptions {
  std::optional<std::int64_t> iteration; ///< by default the last
  std::size_t max_points = max_laser_points;
};

/// Reads the mesh `laserEnvelope` as LASY writes it, or with z in place of t, as HiPACE++ does.
/// `path` is a file, a name with `%T` or `%05T` in place of the iteration, or the series' folder.
/// Throws InputError.
LaserData read_lasy_laser(const std::filesystem::path& path, const LaserFileOptions& options = {});

} // namespace aqwake::io
