#pragma once

#include "kernels.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::beamline {

using Volume = Steering<volume::Module, false>;

} // namespace aqwake::kernels::beamline
