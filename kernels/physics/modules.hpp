#pragma once

#include "beamline/kernels.hpp"
#include "envelope/kernels.hpp"
#include "ionisation/kernels.hpp"
#include "radiation/kernels.hpp"
#include "resolved_laser/kernels.hpp"
#include "scattering/kernels.hpp"
#include "spin/kernels.hpp"
#include "trapping/by_wake_phase.hpp"
#include "trapping/kernels.hpp"

namespace aqwake::kernels {

/// The modules that have kernels. At each hook they are called in this order.
using Modules = ModuleSet<resolved_laser::Kernels, envelope::Kernels, ionisation::Kernels,
                          trapping::Kernels, trapping::ByWakePhase, radiation::Kernels,
                          beamline::Kernels, spin::Kernels, scattering::Kernels>;

} // namespace aqwake::kernels
