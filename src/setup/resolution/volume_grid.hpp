#pragma once

#include "setup/scene/scene.hpp"
#include "setup/setup.hpp"

namespace aqwake::setup {

/// The cells of a volume across the beam.

/// Fills in the keys that the deck leaves out, once the half width is known, and the advice on
/// cells.
void choose_volume_cells(input::Config& config, const Scene& scene, Advice& advice);

/// Its cells and electron jets, without building it.
kernels::Sizes estimate_volume(const input::Config& config, const Scene& scene);

std::array<state::Axis, 2> make_axes(const input::Config& config, const Scene& scene,
                                     const state::Units& units);

/// Whether the fields depend on a beam's size, so that the cells must resolve it.
bool size_matters(const BeamSource& beam, const input::Config& config, const Scene& scene);

} // namespace aqwake::setup
