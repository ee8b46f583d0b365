#pragma once

#include "input/deck/config.hpp"
#include "kernels/physics/beamline/settings.hpp"
#include "state/units.hpp"

namespace aqwake::physics::beamline {

/// The deck's elements in these units. Formulas are sampled out to `reach` from an element's axis,
/// for how fast they change and for values that are not finite, which are refused.
kernels::beamline::Settings build_line(const input::Config& config, const state::Units& units,
                                       double reach);

/// Whether the element's field is the same at every angle about the grid's axis.
bool is_round(const input::NamedTable& table, const input::Config& config, double reach);

} // namespace aqwake::physics::beamline
