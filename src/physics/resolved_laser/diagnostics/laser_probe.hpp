#pragma once

#include "diagnostics/measures/pulse_meter.hpp"
#include "physics/resolved_laser/state.hpp"

#include <vector>

namespace aqwake::physics::resolved_laser {

/// Picks one pulse out of the light in the window: by its polarisation, and from pulses that share
/// that by a border between their centres.
class LaserProbe {
public:
  LaserProbe(const state::Problem& problem, std::size_t laser);

  diagnostics::LaserMeasure measure(const solver::StepReport& report) const;
  double rim_share(const solver::StepReport& report) const;

private:
  bool is_in(const Report& light) const {
    return light.plane >= first_plane_ && light.plane <= last_plane_;
  }

  std::size_t laser_;
  Geometry geometry_;
  double dzeta_, wavenumber_;
  std::vector<std::size_t> polarisations_;
  int first_plane_, last_plane_;
  int first_layer_ = 0, last_layer_;
};

} // namespace aqwake::physics::resolved_laser
