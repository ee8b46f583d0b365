#pragma once

#include "diagnostics/measures/pulse_meter.hpp"
#include "physics/envelope/state.hpp"

namespace aqwake::physics::envelope {

/// The pulse that has these layers. Its `a0` is the peak of |â|.
diagnostics::LaserMeasure measure_layers(const std::vector<LayerSummary>& layers, double dzeta,
                                         Geometry geometry);

} // namespace aqwake::physics::envelope
