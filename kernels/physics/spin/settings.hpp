#pragma once

namespace aqwake::kernels::spin {

/// Its presence turns the module on.
struct Settings {};

} // namespace aqwake::kernels::spin
