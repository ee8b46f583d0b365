#pragma once

#include "kernels/geometry/light_moments.hpp"

namespace aqwake::kernels::envelope {

struct Settings {
  int envelopes = 0;
  int latest_first_step = 0; ///< of any of them
};

/// The steps that carry an envelope. The first takes the pulse as it is given on the plane `start`.
struct Steps {
  int first_step = 0, last_step = 0;
  double start = 0;
  /// Those in which it acts on the plasma. The others serve only to report its first and last
  /// plane.
  int first_driving = 0, last_driving = 0;

  constexpr bool present_at(int step) const { return step >= first_step && step <= last_step; }
  constexpr bool solved_at(int step) const { return step > first_step && step <= last_step; }
  constexpr bool drives_at(int step) const { return step >= first_driving && step <= last_driving; }
};

struct Carrier : Steps {
  double wavenumber = 1;
  bool circular = false, along_y = false;
  PulseAxis axis;
};

/// One layer of an envelope.
struct LayerSummary {
  LightMoments moments; ///< of |â|²
  double energy = 0;    ///< ∫|(∂ξ + i k₀) â|²/2, per unit of ζ
  double on_axis = 0;   ///< |â|
};

} // namespace aqwake::kernels::envelope
