#pragma once

#include "input/deck/config.hpp"
#include "io/import/laser_file.hpp"
#include "kernels/geometry/light_moments.hpp"

#include <complex>
#include <vector>

namespace aqwake::physics::envelope {

/// A LASY file's envelope â as the run's geometry sees it: averaged over angle in a cylinder, cut
/// along y = 0 in a slab, and whole in a volume. Lengths are in metres, and η = ξ − xi counts from
/// its centroid.
class LasyPulse {
public:
  /// Reads the file, and warns of what the geometry loses of it. Throws InputError.
  LasyPulse(const input::LaserConfig& laser, input::Config& config);

  /// Zero beyond the file's grid.
  std::complex<double> operator()(double eta, double x, double y = 0) const;

  /// The keys of the Gaussian pulse with the same moments, which guide the choice of grid and
  /// steps.
  const input::LaserConfig& likeness() const { return likeness_; }

  const std::array<std::complex<double>, 2>& polarisation() const { return polarisation_; }

  /// Where the centroid goes so that the window's front is ahead of all the light.
  double automatic_xi() const;
  /// How far behind the centroid the light ends.
  double behind() const { return behind_; }
  /// Warns of light that the grid of `config` cuts or cannot resolve, with the centroid at `xi` and
  /// the file moved across by `move`. The likeness does not show a pre-pulse or a halo.
  void check_window(double xi, const kernels::PulseAxis& move, input::Config& config) const;

private:
  void cut(const io::LaserData& file, input::Config& config);
  void take_whole(io::LaserData file);
  void measure(input::Config& config);
  void measure_extent();
  double eta_at(std::size_t it) const;
  std::complex<double> at(std::ptrdiff_t it, std::ptrdiff_t ix, std::ptrdiff_t iy = 0) const;

  input::LaserConfig likeness_;
  bool round_;
  std::array<std::complex<double>, 2> polarisation_;
  io::LaserAxis t_, x_, y_;                  ///< the last has one point, except in a volume
  std::vector<std::complex<double>> values_; ///< `[(it * x_.size + ix) * y_.size + iy]`
  /// In a volume, where `values_` may be coarser and serve only to measure the pulse.
  std::optional<io::LaserData> whole_;
  double centre_time_ = 0;
  double ahead_ = 0, behind_ = 0, across_ = 0; ///< how far the light reaches
};

} // namespace aqwake::physics::envelope
