#pragma once

#include "kernels.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::scattering {

using Volume = RandomWalk<volume::Module, false>;

} // namespace aqwake::kernels::scattering
