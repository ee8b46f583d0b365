#include "driver_load.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

bool leads(const BeamSource& beam, const Scene& scene) {
  return beam.drives() && scene.all_pulses().empty() &&
         std::none_of(scene.beams.begin(), scene.beams.end(), [&](const BeamSource& other) {
           return other.drives() && other.centre > beam.centre;
         });
}

} // namespace

double own_deceleration(const BeamSource& beam, Geometry geometry, double density) {
  if (!(density > 0 && beam.sigma_xi > 0)) {
    return 0;
  }
  const double kp = constants::plasma_wavenumber(density);
  const double current = 2 * beam.peak_current / constants::alfven_current;
  // A beam narrower than this has blown the plasma out.
  const double width = std::max(kp * beam.plane[0].sigma, 1e-3);
  double field = 0;
  if (uniform_in_y(geometry)) {
    const double slab = constants::pi * current / (kp * beam.depth);
    field = std::min(slab / (1 + width), std::sqrt(slab));
  } else {
    field = std::min(current * std::log1p(2 / (width * width)) / 2, 0.85 * std::sqrt(current));
  }
  // A short bunch has too little charge, and a long one is screened.
  const double length = kp * beam.sigma_xi;
  return field * std::min({2 * length, 0.75, 1 / length});
}

bool rides_in_bubble(const BeamSource& beam, const input::Config& config, const Scene& scene,
                     double s) {
  constexpr double blowout_field = 0.4;
  return config.plasma.ions == input::Ions::fixed &&
         std::any_of(scene.beams.begin(), scene.beams.end(), [&](const BeamSource& driver) {
           return driver.drives() && driver.charge < 0 && beam.charge < 0 && driver.start <= s &&
                  driver.centre > beam.head &&
                  own_deceleration(driver, config.model.geometry, scene.plasma.run_peak()) >
                      blowout_field;
         });
}

Depletion::Depletion(const BeamSource& beam, const input::Config& config, const Scene& scene)
    : left_{{beam.start, 1}} {
  if (!beam.moves() || !leads(beam, scene) || config.plasma.inner_radius > 0) {
    return;
  }
  constexpr int pieces = 256;
  const double ds = (config.propagation.end - beam.start) / pieces;
  const double per_field = std::abs(beam.charge) / (beam.mass * (beam.gamma - 1));
  for (int i = 0; i < pieces && ds > 0 && left_.back().value > 0; ++i) {
    const double density = scene.plasma.along(beam.start + (i + 0.5) * ds);
    const double loss = per_field * constants::plasma_wavenumber(density) * ds *
                        own_deceleration(beam, config.model.geometry, density);
    left_.push_back({beam.start + (i + 1) * ds, std::max(left_.back().value - loss, 0.0)});
  }
}

double Depletion::left_at(double s) const {
  const auto after = std::upper_bound(left_.begin() + 1, left_.end(), s,
                                      [](double a, auto& point) { return a < point.position; });
  return after[-1].value;
}

std::optional<double> Depletion::spent_at() const {
  return left_.back().value > 0 ? std::nullopt : std::optional(left_.back().position);
}

} // namespace aqwake::setup
