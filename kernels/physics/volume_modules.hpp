#pragma once

#include "beamline/volume.hpp"
#include "envelope/volume.hpp"
#include "ionisation/volume.hpp"
#include "radiation/volume.hpp"
#include "resolved_laser/volume.hpp"
#include "scattering/volume.hpp"
#include "spin/volume.hpp"
#include "trapping/volume.hpp"

namespace aqwake::kernels::volume {

/// The modules that have kernels for a volume. At each hook they are called in this order.
using Modules =
    ModuleSet<resolved_laser::Volume, envelope::Volume, ionisation::Volume, trapping::Volume,
              radiation::Volume, beamline::Volume, spin::Volume, scattering::Volume>;

} // namespace aqwake::kernels::volume
