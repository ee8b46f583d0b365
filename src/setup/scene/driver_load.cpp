#include "driver_load.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

bool leads(const BeamSource& beam, const Scene& scene) {
  const auto meets = [&](const Pulse& pulse) {
    return pulse.start < beam.config.end.value_or(HUGE_VAL) &&
           beam.start < pulse.config.end.value_or(HUGE_VAL);
  };
  return beam.drives() && std::none_of(scene.pulses.begin(), scene.pulses.end(), meets) &&
         std::none_of(scene.beams.begin(), scene.beams.end(), [&](const BeamSource& other) {
           return other.drives() && other.centre > beam.centre &&
                  other.start < beam.config.end.value_or(HUGE_VAL) &&
                  beam.start < other.config.end.value_or(HUGE_VAL);
         });
}

/// Half the wake's amplitude for a beam that lies wholly where the one driver accelerates it.
double least_acceleration(const BeamSource& beam, const Scene& scene, Geometry geometry, double s,
                          double density) {
  int drivers = 0;
  double amplitude = 0, centre = 0;
  for (const Pulse& pulse : scene.pulses) {
    if (s >= pulse.start && s <= pulse.end) {
      ++drivers;
      amplitude = wake_amplitude(pulse, density);
      centre = pulse.xi;
    }
  }
  for (const BeamSource& driver : scene.beams) {
    if (driver.drives() && driver.centre > beam.centre && driver.is_at(s)) {
      ++drivers;
      amplitude = driver.charge < 0 ? wake_amplitude(driver, geometry, density) : 0;
      centre = driver.centre;
    }
  }
  // A bubble is about as long as twice its radius, which is twice its field.
  const double bucket = std::max(2 * constants::pi, 4 * amplitude);
  const double kp = constants::plasma_wavenumber(density);
  const double from = kp * (centre - beam.centre - 2 * beam.sigma_xi) / bucket;
  const double to = kp * (centre - beam.centre + 2 * beam.sigma_xi) / bucket;
  return drivers == 1 && beam.charge < 0 && from > 0.45 &&
                 to < 0.75 + 0.25 * std::min(amplitude, 1.0)
             ? amplitude / 2
             : 0;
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

// With Λ = 2I/I_A the potential ψ on the axis obeys
//
//     (1 + 2ψ) ψ″ + ψ′² + ψ = K Λ
//
// which is linear theory for small ψ, and for large ψ the equation of a bubble of radius 2√ψ (Lu et
// al., Phys. Rev. Lett. 96, 165002). K is the linear wake's factor for the beam's width, and tends
// to one as the bubble outgrows the beam and its own sheath. The sheath's share is a fit to this
// solver's fields for Gaussian and triangular beams of 0.3 to 20 kA.
double profile_deceleration(const BeamSource& beam, Geometry geometry, double density) {
  constexpr double sheath = 0.35;
  if (uniform_in_y(geometry) || !(density > 0 && beam.sigma_xi > 0)) {
    return own_deceleration(beam, geometry, density);
  }
  const double kp = constants::plasma_wavenumber(density);
  const double width_squared = std::max(kp * kp * beam.plane[0].sigma * beam.plane[1].sigma, 1e-6);
  const int points = static_cast<int>(std::clamp(20 * kp * (beam.head - beam.tail), 200.0, 2e4));
  const double step = (beam.head - beam.tail) / points, h = std::min(kp * step, 0.5);
  std::vector<std::array<double, 2>> slices; // the field and the charge
  double psi = 0, field = 0, charge = 0;
  for (int i = 0; i < points; ++i) {
    const double xi = beam.head - (i + 0.5) * step;
    const double current =
        2 / constants::alfven_current *
        (beam.current
             ? beam.current->current(xi)
             : beam.peak_current * std::exp(-std::pow((xi - beam.centre) / beam.sigma_xi, 2) / 2));
    const double blown = std::max(psi, 0.0);
    const double linear = std::log1p(1.26 / (width_squared + blown)) / 2;
    const double bubble = 1 + sheath / (1 + blown / 2);
    const double factor =
        linear + (bubble - std::min(linear, bubble)) * blown / (blown + width_squared / 2);
    field += h * (factor * current - field * field - psi) / (1 + 2 * blown);
    psi += h * field;
    slices.push_back({field, current});
    charge += current;
  }
  std::sort(slices.rbegin(), slices.rend());
  double taken = 0, sum = 0;
  for (auto slice = slices.begin(); slice != slices.end() && taken < 0.1 * charge; ++slice) {
    taken += (*slice)[1];
    sum += (*slice)[0] * (*slice)[1];
  }
  return taken > 0 ? std::max(sum / taken, 0.0) : 0;
}

// Behind a bunch the wake is nearly twice as strong as within it.
double wake_amplitude(const BeamSource& beam, Geometry geometry, double density) {
  return 1.8 * own_deceleration(beam, geometry, density);
}

// Linear theory, with the electrons' relativistic mass.
double wake_amplitude(const Pulse& pulse, double density) {
  const double length = constants::plasma_wavenumber(density) * pulse.length;
  const double square = std::pow(pulse.config.amplitude(), 2) *
                        (pulse.config.polarisation == input::Polarisation::circular ? 2 : 1);
  return std::sqrt(constants::pi / 2) / 4 * square * length * std::exp(-length * length / 8) /
         std::sqrt(1 + square / 2);
}

bool is_passenger(const BeamSource& beam, const input::Config& config, const Scene& scene) {
  constexpr double weak_field = 0.01;
  // However it pinches, its field stays within a few times 2I/I_A in a cylinder.
  const double strength = 2 * beam.peak_current / constants::alfven_current;
  return !uniform_in_y(config.model.geometry) && 3 * strength < weak_field &&
         std::any_of(scene.beams.begin(), scene.beams.end(), [&](const BeamSource& driver) {
           return driver.drives() && driver.head > beam.head &&
                  driver.peak_current > 5 * beam.peak_current;
         });
}

bool rides_in_bubble(const BeamSource& beam, const input::Config& config, const Scene& scene,
                     double s) {
  constexpr double blowout_field = 0.4;
  return !scene.demands.soft_channel &&
         std::any_of(scene.beams.begin(), scene.beams.end(), [&](const BeamSource& driver) {
           return driver.drives() && driver.charge < 0 && beam.charge < 0 && driver.is_at(s) &&
                  driver.centre > beam.head &&
                  own_deceleration(driver, config.model.geometry, scene.plasma.run_peak()) >
                      blowout_field;
         });
}

EnergyForecast::EnergyForecast(const BeamSource& beam, const input::Config& config,
                               const Scene& scene, std::int64_t rules)
    : left_{{beam.start, 1}} {
  const bool leading = leads(beam, scene);
  if (!beam.moves() || config.plasma.inner_radius > 0 || (!leading && rules == 1)) {
    return;
  }
  const Geometry geometry = config.model.geometry;
  const auto deceleration = [&](double s, double density) {
    return !leading     ? -least_acceleration(beam, scene, geometry, s, density)
           : rules == 1 ? own_deceleration(beam, geometry, density)
                        : profile_deceleration(beam, geometry, density);
  };
  constexpr int pieces = 256;
  const double ds = (beam.end(config.propagation.end) - beam.start) / pieces;
  const double per_field = std::abs(beam.charge) / (beam.mass * (beam.gamma - 1));
  for (int i = 0; i < pieces && ds > 0 && left_.back().value > 0; ++i) {
    const double density = scene.plasma.along(beam.start + (i + 0.5) * ds);
    const double loss = per_field * constants::plasma_wavenumber(density) * ds *
                        deceleration(beam.start + (i + 0.5) * ds, density);
    left_.push_back({beam.start + (i + 1) * ds, std::max(left_.back().value - loss, 0.0)});
  }
}

double EnergyForecast::left_at(double s) const {
  const auto after = std::upper_bound(left_.begin() + 1, left_.end(), s,
                                      [](double a, auto& point) { return a < point.position; });
  return after[-1].value;
}

std::optional<double> EnergyForecast::spent_at() const {
  return left_.back().value > 0 ? std::nullopt : std::optional(left_.back().position);
}

} // namespace aqwake::setup
