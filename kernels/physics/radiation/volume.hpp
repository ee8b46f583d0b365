#pragma once

#include "kernels.hpp"
#include "kernels/volume/module.hpp"

namespace aqwake::kernels::radiation {

using Volume = Forces<volume::Module, false>;

} // namespace aqwake::kernels::radiation
