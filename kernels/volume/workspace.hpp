#pragma once

#include "arrays.hpp"
#include "kernels/physics/volume_modules.hpp"

namespace aqwake::kernels::volume {

/// The handles of the arrays that a volume has beside the CoreArrays. Constructing it declares
/// them.
struct Workspace {
  explicit Workspace(Registry& registry) : arrays(registry), modules(registry) {}

  Arrays arrays;
  Modules modules;
};

} // namespace aqwake::kernels::volume
