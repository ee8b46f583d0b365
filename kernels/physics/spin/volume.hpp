#pragma once

#include "kernels.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::spin {

using Volume = Precession<volume::Module, false>;

} // namespace aqwake::kernels::spin
