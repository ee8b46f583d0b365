#include "step_limit.hpp"

#include "long_window.hpp"
#include "setup/common/wording.hpp"
#include "setup/scene/driver_load.hpp"

#include "state/plasma.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace aqwake::setup {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Twenty steps to a betatron period, and ten to an oscillation of the envelope.
constexpr double betatron_phase = 2 * constants::pi / 20;
/// k_p²Δs/(2k₀). The group-velocity deficit then comes out 0.6% low.
constexpr double dispersion_phase = 0.15;
/// How much longer than its neighbour a step may be, as a fraction.
constexpr double growth = 0.3;
/// A weak bunch in a wake soon loses the common phase of its oscillations, and then changes only as
/// it gains energy. Its step may be this share of the way that it has come.
constexpr double settling = 0.01;
constexpr double fewest_steps = 16;
/// Of a driver's energy at the start. Few of its particles are slower than this at any one time.
constexpr double least_energy = 0.1;

struct Shortest {
  double ds = infinity;
  const char** cause;

  void consider(double limit, const char* why) {
    if (limit < ds && cause != nullptr) {
      *cause = why;
    }
    ds = std::min(ds, limit);
  }
};

std::int64_t rules_of(const input::Config& config) {
  return config.propagation.step_rules.value_or(input::PropagationConfig::latest_step_rules);
}

/// Half the local β, which grows with the distance from the waist.
double divergence_step(const PlaneOutline& plane, double drift) {
  return plane.divergence > 0 ? 0.5 * plane.sigma_after(drift) / plane.divergence : infinity;
}

/// The positions at which the limits are taken: the profile's, and closer ones about each waist.
std::vector<double> probe_positions(const input::Config& config, const Scene& scene,
                                    const input::Profile& ramps) {
  const input::PropagationConfig& run = config.propagation;
  constexpr int evenly = 256;
  std::vector<double> positions{run.end};
  for (int i = 0; i < evenly; ++i) {
    positions.push_back(run.start + (run.end - run.start) * i / evenly);
  }
  for (const input::Profile* profile : {&scene.plasma.samples(), &ramps}) {
    for (const input::Point& point : *profile) {
      positions.push_back(point.position);
    }
  }
  positions.insert(positions.end(), scene.demands.stops.begin(), scene.demands.stops.end());
  for (const BeamSource& beam : scene.beams) {
    positions.push_back(beam.start);
    positions.push_back(beam.end(run.end));
    if (rules_of(config) > 1 && is_passenger(beam, config, scene)) {
      for (int halvings = 1; halvings < 8; ++halvings) {
        positions.push_back(scene.plasma.entry_after(beam.start) +
                            std::ldexp((run.end - run.start) / evenly, -halvings));
      }
    }
    for (const PlaneOutline& plane : beam.plane) {
      if (plane.correlation < 0) {
        positions.push_back(beam.outline_position() -
                            plane.correlation / std::pow(plane.divergence, 2));
      }
    }
  }
  positions.erase(std::remove_if(positions.begin(), positions.end(),
                                 [&](double s) { return s < run.start || s > run.end; }),
                  positions.end());
  std::sort(positions.begin(), positions.end());
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

/// The betatron phase in which a mismatched beam's size, as the plasma feels it, changes by 40%.
/// Where that size swings by a factor 1/m, its logarithm has a slope of up to (1 − m²)/(2m).
double pinch_phase(const BeamSource& beam, const input::Config& config, const Scene& scene,
                   double density) {
  constexpr double deepest = 0.15; // the beam's head does not follow a deeper pinch
  const double kp = constants::plasma_wavenumber(density);
  const double unfelt = state::unfelt_size(scene.demands.soft_channel) / kp;
  const double beta = 1 / beam.betatron_wavenumber(density, config.model.geometry);
  const double drift = scene.plasma.entry_after(beam.start) - beam.outline_position();
  const PlaneOutline& plane = beam.plane[0];
  const double sigma = plane.sigma_after(drift), other = plane.divergence * beta;
  // A beam that is much thinner than the plasma is focused more gently than by bare ions.
  if (beam.charge > 0 ||
      2 * beam.peak_current / constants::alfven_current < 0.5 * std::pow(kp * sigma, 2)) {
    return infinity;
  }
  const double m = std::max(std::hypot(std::min(sigma, other), unfelt) /
                                std::hypot(std::max(sigma, other), unfelt),
                            deepest);
  return m < 1 ? 2 * std::log(1.4) * m / (1 - m * m) : infinity;
}

/// Particles take their own sub-steps, so a beam limits the step only through the fields that it
/// drives.
double beam_step(const BeamSource& beam, const EnergyForecast& forecast,
                 const input::Config& config, const Scene& scene, double s, double density,
                 const char** cause = nullptr) {
  const Drift* drift = scene.drift_at(s);
  if (!beam.moves() || !beam.is_at(s) || (drift != nullptr && drift->coasts)) {
    return infinity;
  }
  Shortest step{infinity, cause};
  if (density > 0) {
    // A test beam needs steps only so that its moments are sampled.
    const double slack = !beam.drives() ? 4 : rides_in_bubble(beam, config, scene, s) ? 2 : 1;
    const double energy = std::max(forecast.left_at(s), least_energy);
    const double per_radian =
        std::sqrt(energy) / beam.betatron_wavenumber(density, config.model.geometry);
    if (rules_of(config) > 1 && is_passenger(beam, config, scene)) {
      step.consider(std::max(slack * betatron_phase * per_radian,
                             settling * (s - scene.plasma.entry_after(beam.start))),
                    "the betatron period");
    } else {
      step.consider(slack * betatron_phase * per_radian, "the betatron period");
      if (rules_of(config) > 1 && beam.drives()) {
        step.consider(pinch_phase(beam, config, scene, density) * per_radian, "the pinch");
      }
    }
  }
  if (beam.drives()) {
    for (int i = 0; i < dimensions(config.model.geometry); ++i) {
      // What is narrower than a cell does not change the fields.
      PlaneOutline seen = beam.plane[i];
      seen.sigma = std::hypot(seen.sigma, *config.grid.dx);
      step.consider(divergence_step(seen, s - beam.outline_position()), "the divergence");
    }
    const double slip = beam.gamma / std::sqrt(beam.gamma * beam.gamma - 1) - 1;
    const double feature =
        std::max(std::min(beam.sigma_xi, scene.plasma.skin_depth()), *config.grid.dxi);
    step.consider(slip > 0 ? 0.2 * feature / slip : infinity, "the slippage");
  }
  return step.ds;
}

} // namespace

double pulse_step(const Pulse& pulse, double density, const char** cause) {
  Shortest step{infinity, cause};
  // An angle adds to the pulse's transverse wavenumbers as a narrower waist would.
  const double across =
      2 / pulse.waist +
      pulse.wavenumber * std::hypot(pulse.config.angle, pulse.config.angle_y) / 2 +
      std::abs(pulse.config.front_tilt) / pulse.length;
  step.consider(pulse.wavenumber / (16 * across * across), "the Rayleigh length");
  if (density > 0) {
    step.consider(2 * dispersion_phase * pulse.wavenumber /
                      std::pow(constants::plasma_wavenumber(density), 2),
                  "the plasma's dispersion");
  }
  return step.ds;
}

StepLimit advise_step(input::Config& config, const Scene& scene) {
  const input::Profile ramps = density_steps(config, scene.plasma);
  const input::Profile stretches = config.propagation.stretches();
  const std::vector<double> positions = probe_positions(config, scene, stretches);
  const input::PropagationConfig& run = config.propagation;
  StepLimit advice;
  double most_steps = 0;
  std::string most_steps_reason;
  const auto consider = [&](const std::string& whose, double tolerated, auto step_at) {
    StepLimit own;
    double worst_step = 0, worst_limit = 0; // where a fixed step exceeds the limit most
    const char *reason = "", *worst_reason = "";
    auto stretch = stretches.begin();
    double excess = 0, steps = 0, before = run.start;
    for (const double s : positions) {
      const char* cause = "";
      const double ds = step_at(s, scene.plasma.along(s), &cause);
      steps += (s - std::exchange(before, s)) / ds;
      if (ds < own.ds) {
        own.ds = ds;
        reason = cause;
      }
      while (stretch != stretches.end() && stretch + 1 != stretches.end() &&
             stretch[1].position <= s) {
        ++stretch;
      }
      if (stretch != stretches.end() &&
          std::min(stretch->value, run.end - run.start) / ds > excess) {
        excess = std::min(stretch->value, run.end - run.start) / ds;
        worst_step = stretch->value;
        worst_limit = ds;
        worst_reason = cause;
      }
    }
    own.reason = reason + whose;
    if (steps > most_steps) {
      most_steps = steps;
      most_steps_reason = own.reason;
    }
    if (excess > tolerated) {
      config.doubt("step", "propagation.ds",
                   length_text(worst_step) + " is too long for " + worst_reason + whose +
                       "; lower it to " + length_text(worst_limit) + ", or set it to \"auto\"");
    }
    advice = own.ds < advice.ds ? own : advice;
  };
  for (const BeamSource& beam : scene.beams) {
    const EnergyForecast forecast(beam, config, scene, rules_of(config));
    if (const auto spent = forecast.spent_at()) {
      config.foresee(beam.key(), "it will run out of energy near s = " + length_text(*spent) +
                                     ", and its slowest particles then slip back through the wake; "
                                     "end the run there, or check what follows with shorter steps");
    }
    consider(" of beam " + beam.name, beam.drives() ? 3 : infinity,
             [&](double s, double density, const char** cause) {
               return beam_step(beam, forecast, config, scene, s, density, cause);
             });
  }
  for (const StepRule& rule : scene.demands.steps) {
    consider(rule.whose, rule.tolerated, rule.step_at);
  }
  for (const input::Point& point : ramps) {
    if (point.value < advice.ds) {
      advice = {point.value, "the density's change at s = " + length_text(point.position)};
    }
  }
  double ramp_steps = 0;
  for (std::size_t i = 1; i < ramps.size(); i += 2) {
    ramp_steps += (ramps[i].position - ramps[i - 1].position) / ramps[i].value;
  }
  advice.most_steps_reason = std::max(ramp_steps, most_steps) < fewest_steps ? ""
                             : ramp_steps > most_steps ? "the changes of the density"
                                                       : most_steps_reason;
  return advice;
}

input::Profile automatic_steps(const input::Config& config, const Scene& scene) {
  const input::PropagationConfig& run = config.propagation;
  const input::Profile ramps = density_steps(config, scene.plasma);
  std::vector<EnergyForecast> forecasts;
  for (const BeamSource& beam : scene.beams) {
    forecasts.emplace_back(beam, config, scene, rules_of(config));
  }
  input::Profile steps;
  auto ramp = ramps.begin();
  for (const double s : probe_positions(config, scene, ramps)) {
    const double density = scene.plasma.along(s);
    double ds = (run.end - run.start) / fewest_steps;
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      ds = std::min(ds, beam_step(scene.beams[b], forecasts[b], config, scene, s, density));
    }
    for (const BeamSource& beam : scene.beams) {
      // Others feel a wake for half a step longer than it lasts.
      if (beam.drives() && beam.config.end == s && s < run.end && density > 0) {
        ds = std::min(ds, 2 * *config.grid.length);
      }
    }
    for (const StepRule& rule : scene.demands.steps) {
      ds = std::min(ds, rule.step_at(s, density, nullptr));
    }
    for (; ramp != ramps.end() && ramp->position <= s; ++ramp) {
      ds = std::min(ds, ramp->value);
    }
    if (ramp != ramps.end() && ramp != ramps.begin() && ramp->value == ramp[-1].value) {
      ds = std::min(ds, ramp->value);
    }
    steps.push_back({s, ds});
  }
  const auto limit_by = [&](input::Point& point, const input::Point& neighbour) {
    point.value = std::min(point.value, neighbour.value +
                                            growth * std::abs(point.position - neighbour.position));
  };
  for (std::size_t i = 1; i < steps.size(); ++i) {
    limit_by(steps[i], steps[i - 1]);
  }
  for (std::size_t i = steps.size() - 1; i > 0; --i) {
    limit_by(steps[i - 1], steps[i]);
  }
  const double shortest = std::min(rules_of(config) > 1 ? shortest_stable_step(config, scene) : 0,
                                   run.accuracy * (run.end - run.start) / fewest_steps);
  for (input::Point& point : steps) {
    point.value = std::max(point.value * run.accuracy, shortest);
  }
  return steps;
}

} // namespace aqwake::setup
