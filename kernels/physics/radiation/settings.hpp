#pragma once

namespace aqwake::kernels::radiation {

/// Its presence turns the module on.
struct Settings {};

} // namespace aqwake::kernels::radiation
