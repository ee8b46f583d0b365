#pragma once

#include "setup.hpp"
#include "setup/scene/scene.hpp"

namespace aqwake::setup {

/// Sets the advice's `seconds`, their reason and `threads`, for a problem that is complete.
void estimate_run_time(const Scene& scene, const Resources& resources, Setup& setup);

/// What one layer of a volume takes on one core.
double volume_layer_seconds(double nodes, double jets, const state::Model& model,
                            const Scene& scene);

} // namespace aqwake::setup
