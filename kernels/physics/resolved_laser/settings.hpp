#pragma once

namespace aqwake::kernels::resolved_laser {

struct Settings {
  int lasers = 0;
  double start_rate = 0; ///< per length; separates wake from light at the first step
  double cutoff = 0;     ///< a wavenumber well below every carrier's
};

} // namespace aqwake::kernels::resolved_laser
