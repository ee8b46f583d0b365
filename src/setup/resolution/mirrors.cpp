#include "mirrors.hpp"

#include <algorithm>

namespace aqwake::setup {
namespace {

/// Test beams drive nothing, and may be anywhere. The particles of a file are taken as they are.
bool keeps_mirror(const BeamSource& beam, int axis) {
  const input::BeamConfig& keys = beam.config;
  const bool centred = axis == 0 ? keys.x == 0 && keys.angle_x == 0 && keys.tilt_x == 0
                                 : keys.y == 0 && keys.angle_y == 0 && keys.tilt_y == 0;
  return !beam.drives() || (beam.current && centred && keys.rotation == 0);
}

} // namespace

std::array<bool, 2> find_mirrors(const input::Config& config, const Scene& scene,
                                 const Modules& modules) {
  const input::GridConfig& grid = config.grid;
  if (!grid.mirror || !scene.plasma.density().separable() || config.plasma.temperature > 0 ||
      config.plasma.external_bz != 0) {
    return {};
  }
  const auto all_of = [](const auto& each, const auto& holds) {
    return std::all_of(each.begin(), each.end(), holds);
  };
  const auto kept = [&](int axis, const std::optional<double>& centre) {
    return centre.value_or(0) == 0 &&
           all_of(scene.beams, [&](const BeamSource& beam) { return keeps_mirror(beam, axis); }) &&
           all_of(modules, [&](const auto& module) { return module->keeps_mirror(axis); });
  };
  return {kept(0, grid.centre_x) && all_of(config.output.jets, [](double x) { return x >= 0; }),
          kept(1, grid.centre_y)};
}

} // namespace aqwake::setup
