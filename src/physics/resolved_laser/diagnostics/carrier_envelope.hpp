#pragma once

#include <vector>

namespace aqwake::physics::resolved_laser {

/// A pulse's envelope along one line, with ζ counted from the first sample.
struct Envelope {
  double zeta = 0;       ///< the centre of the Gaussian that fits it best
  double length = 0;     ///< L of that Gaussian, exp(−ζ²/L²); zero if none fits
  double amplitude = 0;  ///< its highest value
  double wavenumber = 0; ///< the carrier's, averaged over the pulse
};

/// Measures a pulse from samples of its field, `dzeta` apart, whose carrier lies within about 40%
/// of `wavenumber`. Slower fields, such as the wake, are ignored. Of several `polarisations` the
/// rms is taken, so that a circular pulse has the amplitude of each.
Envelope measure_envelope(const std::vector<std::vector<double>>& polarisations, double dzeta,
                          double wavenumber);

} // namespace aqwake::physics::resolved_laser
