#pragma once

#include "solver/observer.hpp"

#include <vector>

namespace aqwake::diagnostics {

struct LaserMeasure {
  double a0 = 0;
  double x = 0, waist = 0;
  double zeta = 0, length = 0;
  double wavelength = 0;
  double energy = 0; ///< ∫E² dx dζ
};

/// Picks one pulse out of the light in the window: by its polarisation, and from pulses that share
/// that by a border between their centres.
class LaserProbe {
public:
  LaserProbe(const state::Problem& problem, std::size_t laser);

  LaserMeasure measure(const solver::StepReport& report) const;

private:
  std::size_t laser_;
  double dzeta_, wavenumber_;
  std::vector<std::size_t> polarisations_;
  int first_layer_ = 0, last_layer_;
};

} // namespace aqwake::diagnostics
