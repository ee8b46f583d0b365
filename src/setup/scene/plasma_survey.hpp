#pragma once

#include "input/deck/config.hpp"
#include "input/deck/density.hpp"

#include <vector>

namespace aqwake::setup {

/// The distance below which two positions of the run differ by rounding only.
double rounding_of(const input::PropagationConfig& run);

/// The plasma as the choices of grid and steps see it, in SI: with the electrons that the drivers
/// are expected to free from a gas.
class PlasmaSurvey {
public:
  /// `scale_density` sets the scale of lengths if there is no plasma.
  PlasmaSurvey(const input::Config& config, input::Density density, double scale_density);

  const input::Density& density() const { return density_; }
  /// `s`, or the profile's corner if they differ by rounding only.
  double snapped(double s) const;
  /// The density that shapes the wake at `s`: n(s), or if that is zero on the axis of a formula,
  /// the largest near it.
  double along(double s) const;

  /// Straight lines between these follow `along` over the run. A jump has two at one position.
  const input::Profile& samples() const { return samples_; }
  bool vacuum() const { return run_peak_ == 0; } ///< over the run
  double run_peak() const { return run_peak_; }
  /// The profile's maximum, within the run or not, so that a shortened run keeps its grid.
  double peak() const { return peak_; }
  /// The lowest density whose wake matters: the foot of a ramp does not count.
  double lowest() const { return lowest_; }
  double skin_depth() const { return 1 / constants::plasma_wavenumber(peak_); }
  /// Where a beam that starts at `s` meets plasma, or the run's end.
  double entry_after(double s) const;

private:
  void sample(const input::PropagationConfig& run, bool formula);

  input::Density density_;
  double rounding_;
  double peak_;
  double run_peak_ = 0;
  double lowest_;
  input::Profile samples_;
};

} // namespace aqwake::setup
