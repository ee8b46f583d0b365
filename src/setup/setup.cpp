#include "setup.hpp"

#include "setup/beams/beams.hpp"
#include "setup/common/memory.hpp"
#include "setup/common/wording.hpp"
#include "setup/plasma/gas.hpp"
#include "setup/plasma/plasma.hpp"
#include "setup/plasma/trapping.hpp"
#include "setup/resolution/grid_choice.hpp"
#include "setup/resolution/range.hpp"
#include "setup/resolution/schedule.hpp"
#include "setup/resolution/step_limit.hpp"

#include "input/deck/limits.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace aqwake::setup {
namespace {

/// In 1/k_p at the profile's maximum. Shorter lags let the second bucket ring after a corner.
constexpr double default_lag = 1.4;
/// Betatron phase of a particle's sub-step. The phase then runs ahead by 4 parts in 10 000.
constexpr double substep_phase = 0.1;

/// With no plasma, the density whose skin depth is the rms length of the first driver.
double vacuum_density(const Scene& scene) {
  const auto driver = std::find_if(scene.beams.begin(), scene.beams.end(), [](const auto& beam) {
    return beam.drives() && beam.sigma_xi > 0;
  });
  const auto pulses = scene.all_pulses();
  const double length = !pulses.empty()               ? pulses.front()->length / 2
                        : driver != scene.beams.end() ? driver->sigma_xi
                                                      : scene.plasma.skin_depth();
  return std::pow(length * constants::plasma_wavenumber(1), -2);
}

Scene survey_scene(input::Config& config, const Resources& resources) {
  constexpr double any_density = 1e23; // until the driver is known
  // A gas with no plasma counts as singly ionised at least, or nothing would set the scale.
  const int fewest = config.plasma.gas && input::Density(config).maximum() == 0 ? 1 : 0;
  input::Density density(config, fewest);
  auto& reference = config.plasma.reference_density;
  Scene scene{PlasmaSurvey(config, density, reference.value_or(any_density)), {}, {}};
  scene.beams = outline_beams(config, scene.plasma, resources);
  for (input::LaserConfig& laser : config.lasers) {
    if (laser.model == input::LaserModel::envelope) {
      scene.envelopes.push_back(outline_envelope(laser, config));
    } else {
      scene.pulses.emplace_back(laser, config.propagation.start);
    }
  }
  if (const int freed = freed_electrons(config, scene); freed > fewest) {
    density = input::Density(config, freed);
    scene.plasma = PlasmaSurvey(config, density, reference.value_or(any_density));
  }
  if (!reference) {
    reference = density.maximum() > 0 ? density.maximum() : vacuum_density(scene);
    scene.plasma = PlasmaSurvey(config, density, *reference);
  }
  return scene;
}

state::Model choose_model(input::Config& config, const Scene& scene, const state::Units& units) {
  input::ModelConfig& keys = config.model;
  const input::PlasmaConfig& plasma = config.plasma;
  const bool paper = keys.scheme == input::Scheme::paper;
  keys.theta = keys.theta.value_or(paper || !scene.pulses.empty() ? 0.5 : 1);
  keys.lag = keys.lag.value_or(paper ? 0 : default_lag * scene.plasma.skin_depth());
  if (!scene.pulses.empty() && *keys.theta > 0.5) {
    config.warn("model.theta", "above 0.5 it damps light; remove the key");
  }

  state::Model model;
  model.advanced = keys.approximation == input::Approximation::aqsa;
  model.scheme = paper ? state::Scheme::paper : state::Scheme::conservative;
  model.max_acceleration = keys.max_acceleration;
  model.substep_phase = substep_phase * std::min(config.propagation.accuracy, 2.0);
  model.external_bz = plasma.external_bz / units.magnetic_field;
  model.out_of_plane =
      plasma.external_bz != 0 || plasma.temperature > 0 ||
      (plasma.ions == input::Ions::mobile && plasma.ion_temperature > 0) ||
      std::any_of(scene.beams.begin(), scene.beams.end(),
                  [](const BeamSource& beam) { return beam.drives() && beam.swirls; }) ||
      std::any_of(scene.pulses.begin(), scene.pulses.end(), [](const Pulse& pulse) {
        return pulse.config.polarisation != input::Polarisation::x;
      });
  return model;
}

/// The size of the run before anything is built.
state::ProblemSize estimate_size(const input::Config& config, const Scene& scene,
                                 const state::Model& model, const Resources& resources) {
  state::ProblemSize size = estimate_grid(config, scene);
  size.lanes = resources.lanes;
  size.advanced = model.advanced;
  size.out_of_plane = model.out_of_plane;
  size.steps = 1;
  size.envelopes = static_cast<double>(scene.envelopes.size());
  for (const BeamSource& beam : scene.beams) {
    size.beam_particles += beam.current ? static_cast<double>(beam.config.particles)
                                        : static_cast<double>(beam.particles.size());
  }
  return size;
}

void require_few_steps(const input::Config& config, double steps, const StepLimit& limit,
                       const Resources& resources) {
  const double most = std::min<double>(input::limits::steps,
                                       std::floor(resources.memory / 2 / sizeof(state::Step)));
  if (!(steps <= most)) {
    throw config.error("propagation.ds",
                       "the run needs " + count_text(steps) + " steps, and the limit is " +
                           count_text(most) + "; shorten the run or lengthen the step" +
                           (config.propagation.ds ? "" : ", which is set by " + limit.reason));
  }
}

double count_jets(const state::Plasma& plasma) {
  double jets = 0;
  for (const state::JetFamily& family : plasma.families) {
    jets += static_cast<double>(family.size());
  }
  return jets;
}

} // namespace

// Every choice is made in SI and written to the deck before it is used, so that the echoed deck
// takes the same path with the same numbers.
Setup set_up(const input::Config& deck, const Resources& resources) {
  check_trapping(deck);
  Setup setup;
  input::Config& config = setup.resolved = deck;
  state::Problem& problem = setup.problem;
  Advice& advice = setup.advice;

  check_gas(config);
  Scene scene = survey_scene(config, resources);
  advice.peak_density = scene.plasma.run_peak();
  problem.units = state::plasma_units(*config.plasma.reference_density);
  problem.model = choose_model(config, scene, problem.units);
  choose_grid(config, scene, advice);
  for (const Pulse& pulse : scene.pulses) {
    check_pulse(pulse, config);
  }
  for (const EnvelopePulse& envelope : scene.envelopes) {
    check_envelope(envelope.outline, scene.plasma, config);
    if (envelope.file) {
      envelope.file->check_window(envelope.outline.xi, envelope.x, config);
    }
    advice.envelope_a0.push_back(envelope.outline.config.amplitude());
  }
  const std::vector<double> gas_radii = ionisation_radii(config, scene, advice.wake_radius);
  state::ProblemSize size = estimate_size(config, scene, problem.model, resources);
  size.jets *=
      1 + std::accumulate(gas_radii.begin(), gas_radii.end(), 0.0) / *config.grid.half_width;
  require_memory(config, size, resources);

  const StepLimit limit = advise_step(config, scene);
  if (std::isfinite(limit.ds)) {
    advice.ds = limit.ds;
    advice.ds_reason = limit.reason;
  }
  const auto automatic = config.propagation.ds ? input::Profile{} : automatic_steps(config, scene);
  size.steps = estimate_steps(config, automatic);
  require_few_steps(config, size.steps, limit, resources);

  problem.grid = make_grid(config, scene, problem.units);
  load_plasma(config, scene.plasma, problem);
  load_gas(config, scene, gas_radii, problem);
  size.nodes = problem.grid.nodes();
  size.jets = count_jets(problem.plasma);
  advice.memory = require_memory(config, size, resources);

  Schedule schedule = plan_schedule(config, scene, automatic, problem.units);
  setup.positions = std::move(schedule.positions);
  problem.steps = std::move(schedule.steps);
  set_step_densities(scene.plasma, setup.positions, problem);
  for (BeamSource& source : scene.beams) {
    problem.beams.push_back(load_beam(source, config, problem, setup.positions));
  }
  if (config.plasma.trapping) {
    problem.beams.push_back(trapped_beam(problem));
  }
  for (const Pulse& pulse : scene.pulses) {
    check_absorption(pulse, problem, config);
    problem.lasers.push_back(resolve_pulse(pulse, config, problem));
  }
  for (const EnvelopePulse& envelope : scene.envelopes) {
    problem.envelopes.push_back(load_envelope(envelope, config, problem));
  }

  check_grid(config, scene, problem, advice);
  judge_range(config, scene, setup.positions, advice);
  setup.warnings = config.warnings;
  config.warnings = deck.warnings;
  return setup;
}

} // namespace aqwake::setup
