#include "pulse_meter.hpp"

#include "beam_moments.hpp"
#include "common/constants.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

using Layers = std::vector<solver::EnvelopeLayer>;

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

LaserMeasure measure_layers(const Layers& layers, double dzeta, Geometry geometry) {
  solver::LightMoments across, along;
  LaserMeasure pulse;
  for (std::size_t n = 0; n < layers.size(); ++n) {
    const auto& layer = layers[n];
    across.power += layer.moments.power;
    across.first += layer.moments.first;
    across.second += layer.moments.second;
    const double zeta = static_cast<double>(n) * dzeta, intensity = layer.on_axis * layer.on_axis;
    along.power += intensity;
    along.first += intensity * zeta;
    along.second += intensity * zeta * zeta;
    pulse.energy += layer.energy * dzeta;
  }
  if (!(across.power > 0 && pulse.energy > 0))
    return {};

  find_peak(layers, dzeta, pulse);
  pulse.x = has_axis(geometry) ? 0 : across.first / across.power;
  pulse.waist = 2 * rms(across.second / across.power / dimensions(geometry) - pulse.x * pulse.x);
  if (along.power > 0)
    pulse.length = 2 * rms(along.second / along.power - std::pow(along.first / along.power, 2));
  pulse.wavelength = 2 * constants::pi * std::sqrt(across.power * dzeta / (2 * pulse.energy));
  return pulse;
}

} // namespace

double amplitude_scale(const state::Envelope& envelope) {
  return envelope.circular ? std::sqrt(0.5) : 1;
}

std::vector<PulseMeter> pulse_meters(const state::Problem& problem) {
  std::vector<PulseMeter> meters;
  for (std::size_t l = 0; l < problem.lasers.size(); ++l) {
    meters.push_back({problem.lasers[l].name, [probe = LaserProbe(problem, l)](const auto& report) {
                        return probe.measure(report);
                      }});
  }
  for (std::size_t e = 0; e < problem.envelopes.size(); ++e) {
    meters.push_back({problem.envelopes[e].name, [&problem, e](const solver::StepReport& report) {
                        auto pulse = measure_layers(report.envelopes.at(e), problem.grid.dzeta(),
                                                    problem.grid.geometry());
                        pulse.a0 *= amplitude_scale(problem.envelopes[e]);
                        return pulse;
                      }});
  }
  return meters;
}

} // namespace aqwake::diagnostics
