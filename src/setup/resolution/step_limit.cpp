#include "step_limit.hpp"

#include "setup/common/wording.hpp"
#include "setup/plasma/trapping.hpp"
#include "setup/scene/driver_load.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Twenty steps to a betatron period, and ten to an oscillation of the envelope.
constexpr double betatron_phase = 2 * constants::pi / 20;
/// k_p²Δs/(2k₀). The group-velocity deficit then comes out 0.6% low.
constexpr double dispersion_phase = 0.15;
/// How much longer than its neighbour a step may be, as a fraction.
constexpr double growth = 0.3;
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
  for (const BeamSource& beam : scene.beams) {
    positions.push_back(beam.start);
    for (const PlaneOutline& plane : beam.plane) {
      if (plane.correlation < 0) {
        positions.push_back(beam.start - plane.correlation / std::pow(plane.divergence, 2));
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

/// Particles take their own sub-steps, so a beam limits the step only through the fields that it
/// drives.
double beam_step(const BeamSource& beam, const Depletion& depletion, const input::Config& config,
                 const Scene& scene, double s, double density, const char** cause = nullptr) {
  if (!beam.moves() || s < beam.start) {
    return infinity;
  }
  Shortest step{infinity, cause};
  if (density > 0) {
    // A test beam needs steps only so that its moments are sampled.
    const double slack = !beam.drives() ? 4 : rides_in_bubble(beam, config, scene, s) ? 2 : 1;
    const double energy = std::max(depletion.left_at(s), least_energy);
    step.consider(slack * betatron_phase * std::sqrt(energy) /
                      beam.betatron_wavenumber(density, config.model.geometry),
                  "the betatron period");
  }
  if (beam.drives()) {
    for (int i = 0; i < dimensions(config.model.geometry); ++i) {
      // What is narrower than a cell does not change the fields.
      PlaneOutline seen = beam.plane[i];
      seen.sigma = std::hypot(seen.sigma, *config.grid.dx);
      step.consider(divergence_step(seen, s - beam.start), "the divergence");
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
  const double across = 2 / pulse.waist + pulse.wavenumber * std::abs(pulse.config.angle) / 2;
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
  const std::vector<double> positions = probe_positions(config, scene, {});
  const input::PropagationConfig& run = config.propagation;
  StepLimit advice;
  const auto consider = [&](const std::string& whose, double tolerated, auto step_at) {
    StepLimit own;
    const char* reason = "";
    for (const double s : positions) {
      const char* cause = "";
      if (const double ds = step_at(s, scene.plasma.along(s), &cause); ds < own.ds) {
        own.ds = ds;
        reason = cause;
      }
    }
    own.reason = reason + whose;
    if (run.ds && std::min(*run.ds, run.end - run.start) > tolerated * own.ds) {
      config.warn("propagation.ds", length_text(*run.ds) + " is too long for " + own.reason +
                                        "; lower it to " + length_text(own.ds) +
                                        ", or set it to \"auto\"");
    }
    advice = own.ds < advice.ds ? own : advice;
  };
  for (const BeamSource& beam : scene.beams) {
    const Depletion depletion(beam, config, scene);
    if (const auto spent = depletion.spent_at()) {
      config.warn(beam.key(), "it will run out of energy near s = " + length_text(*spent) +
                                  ", and its slowest particles then slip back through the wake; "
                                  "end the run there, or check what follows with shorter steps");
    }
    consider(" of beam " + beam.name, beam.drives() ? 3 : infinity,
             [&](double s, double density, const char** cause) {
               return beam_step(beam, depletion, config, scene, s, density, cause);
             });
  }
  for (const Pulse& pulse : scene.pulses) {
    consider(" for laser " + pulse.config.name, 2,
             [&](double /*s*/, double density, const char** cause) {
               return pulse_step(pulse, density, cause);
             });
  }
  for (const EnvelopePulse& envelope : scene.envelopes) {
    consider(" for laser " + envelope.outline.config.name, 4,
             [&](double s, double /*density*/, const char** cause) {
               return envelope_step(envelope.outline, scene.plasma, s, cause);
             });
  }
  consider("", 2, [&](double s, double /*density*/, const char** cause) {
    return trapping_step(config, scene, s, cause);
  });
  for (const input::Point& point : ramps) {
    if (point.value < advice.ds) {
      advice = {point.value, "the density's change at s = " + length_text(point.position)};
    }
  }
  return advice;
}

input::Profile automatic_steps(const input::Config& config, const Scene& scene) {
  const input::PropagationConfig& run = config.propagation;
  const input::Profile ramps = density_steps(config, scene.plasma);
  std::vector<Depletion> depletions;
  for (const BeamSource& beam : scene.beams) {
    depletions.emplace_back(beam, config, scene);
  }
  input::Profile steps;
  auto ramp = ramps.begin();
  for (const double s : probe_positions(config, scene, ramps)) {
    const double density = scene.plasma.along(s);
    double ds = (run.end - run.start) / fewest_steps;
    for (std::size_t b = 0; b < scene.beams.size(); ++b) {
      ds = std::min(ds, beam_step(scene.beams[b], depletions[b], config, scene, s, density));
    }
    for (const Pulse& pulse : scene.pulses) {
      ds = std::min(ds, pulse_step(pulse, density));
    }
    for (const EnvelopePulse& envelope : scene.envelopes) {
      ds = std::min(ds, envelope_step(envelope.outline, scene.plasma, s));
    }
    ds = std::min(ds, trapping_step(config, scene, s));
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
  for (input::Point& point : steps) {
    point.value *= run.accuracy;
  }
  return steps;
}

} // namespace aqwake::setup
