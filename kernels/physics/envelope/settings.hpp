#pragma once

#include "kernels/geometry/light_moments.hpp"

namespace aqwake::kernels::envelope {

struct Settings {
  int envelopes = 0;
};

struct Carrier {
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
