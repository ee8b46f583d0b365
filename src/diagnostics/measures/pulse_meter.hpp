#pragma once

#include "kernels/geometry/light_moments.hpp"
#include "solver/observer.hpp"

#include <functional>
#include <string>
#include <vector>

namespace aqwake::diagnostics {

struct LaserMeasure {
  double a0 = 0;
  double x = 0, y = 0, waist = 0;
  double zeta = 0, length = 0;
  double wavelength = 0;
  double energy = 0; ///< ∫E² dx dζ

  /// Sets the centroid and the waist.
  void set_spot(const kernels::LightMoments& across, Geometry geometry);
};

/// Measures one laser of any model from a step's report.
struct PulseMeter {
  std::string name;
  std::function<LaserMeasure(const solver::StepReport&)> measure;
  /// The share of its power that is near a wall.
  std::function<double(const solver::StepReport&)> rim_share = {};
  int first_plane = 0, last_plane = 0; ///< that have it; on others it measures zero
};

/// One for each laser, in the order of their modules.
std::vector<PulseMeter> pulse_meters(const state::Problem& problem);

} // namespace aqwake::diagnostics
