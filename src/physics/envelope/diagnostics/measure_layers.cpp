#include "measure_layers.hpp"

#include "common/constants.hpp"
#include "diagnostics/measures/beam_moments.hpp"

#include <algorithm>

namespace aqwake::physics::envelope {
namespace {

using namespace diagnostics;
using Layers = std::vector<LayerSummary>;

/// The top of the parabola through the highest three layers.
void find_peak(const Layers& layers, double dzeta, LaserMeasure& pulse) {
  const auto top = std::max_element(layers.begin(), layers.end(), [](auto& one, auto& other) {
    return one.on_axis < other.on_axis;
  });
  pulse.a0 = top->on_axis;
  pulse.zeta = static_cast<double>(top - layers.begin()) * dzeta;
  if (top == layers.begin() || top + 1 == layers.end())
    return;
  const double slope = (top[1].on_axis - top[-1].on_axis) / 2;
  const double bend = 2 * top->on_axis - top[1].on_axis - top[-1].on_axis;
  if (bend > 0) {
    pulse.a0 += slope * slope / (2 * bend);
    pulse.zeta += slope / bend * dzeta;
  }
}

} // namespace

LaserMeasure measure_layers(const Layers& layers, double dzeta, Geometry geometry) {
  kernels::LightMoments across, along;
  LaserMeasure pulse;
  for (std::size_t n = 0; n < layers.size(); ++n) {
    const auto& layer = layers[n];
    across.add(layer.moments);
    const double zeta = static_cast<double>(n) * dzeta, intensity = layer.on_axis * layer.on_axis;
    along.power += intensity;
    along.first += intensity * zeta;
    along.second += intensity * zeta * zeta;
    pulse.energy += layer.energy * dzeta;
  }
  if (!(across.power > 0 && pulse.energy > 0))
    return {};

  find_peak(layers, dzeta, pulse);
  pulse.set_spot(across, geometry);
  if (along.power > 0)
    pulse.length = 2 * rms(along.second / along.power - std::pow(along.first / along.power, 2));
  pulse.wavelength = 2 * constants::pi * std::sqrt(across.power * dzeta / (2 * pulse.energy));
  return pulse;
}

} // namespace aqwake::physics::envelope
