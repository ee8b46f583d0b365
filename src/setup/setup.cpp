#include "setup.hpp"

#include "module.hpp"
#include "run_time.hpp"
#include "setup/beams/beams.hpp"
#include "setup/common/memory.hpp"
#include "setup/common/wording.hpp"
#include "setup/plasma/plasma.hpp"
#include "setup/resolution/grid_choice.hpp"
#include "setup/resolution/long_window.hpp"
#include "setup/resolution/mirrors.hpp"
#include "setup/resolution/range.hpp"
#include "setup/resolution/schedule.hpp"
#include "setup/resolution/step_limit.hpp"
#include "setup/scene/drifts.hpp"

#include "input/deck/limits.hpp"
#include "input/module.hpp"
#include "state/tilted_steps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace aqwake::setup {
namespace {

/// Betatron phase of a particle's sub-step. The phase then runs ahead by 4 parts in 10 000.
constexpr double substep_phase = 0.1;
constexpr double most_steps_in_outline = 2e5;

/// With no plasma, the density whose skin depth is the rms length of the first driver.
double vacuum_density(const Scene& scene) {
  const auto driver = std::find_if(scene.beams.begin(), scene.beams.end(), [](const auto& beam) {
    return beam.drives() && beam.sigma_xi > 0;
  });
  const double length = !scene.pulses.empty()         ? scene.pulses.front().length / 2
                        : driver != scene.beams.end() ? driver->sigma_xi
                                                      : scene.plasma.skin_depth();
  return std::pow(length * constants::plasma_wavenumber(1), -2);
}

Modules make_modules(input::Config& config) {
  Modules modules;
  for (ModuleFactory* factory : module_factories()) {
    if (auto module = factory(config)) {
      modules.push_back(std::move(module));
    }
  }
  return modules;
}

Scene survey_scene(input::Config& config, const Modules& modules, const Resources& resources) {
  constexpr double any_density = 1e23; // until the driver is known
  auto& reference = config.plasma.reference_density;
  auto admixtures = input::admixtures_of(config);
  const auto survey = [&](const Scene* scene) {
    for (const auto& module : modules) {
      module->count_electrons(scene, admixtures);
    }
    return PlasmaSurvey(config, {config, admixtures}, reference.value_or(any_density));
  };
  Scene scene{survey(nullptr)};
  scene.beams = outline_beams(config, scene.plasma, resources);
  for (const auto& module : modules) {
    module->outline(scene);
  }
  if (std::any_of(admixtures.begin(), admixtures.end(), std::mem_fn(&input::Admixture::present))) {
    scene.plasma = survey(&scene);
  }
  if (!reference) {
    const input::Density density = scene.plasma.density();
    reference = density.maximum() > 0 ? density.maximum() : vacuum_density(scene);
    scene.plasma = PlasmaSurvey(config, density, *reference);
  }
  return scene;
}

void choose_scheme(input::Config& config) {
  input::ModelConfig& keys = config.model;
  keys.scheme =
      keys.scheme.value_or(keys.lag ? input::Scheme::conservative : input::Scheme::light_front);
  if (is_volume(keys.geometry) && keys.scheme != input::Scheme::light_front) {
    throw config.error(config.origins.given("model.scheme") ? "model.scheme" : "model.lag",
                       "3D has only the light-front scheme, which has no lag; remove the key");
  }
  if (keys.scheme == input::Scheme::light_front && keys.lag.value_or(0) > 0) {
    throw config.error("model.lag", "the light-front scheme has no lag; remove the key, or set "
                                    "model.scheme = \"conservative\"");
  }
}

state::Model choose_model(input::Config& config, const Scene& scene, const state::Units& units) {
  input::ModelConfig& keys = config.model;
  const input::PlasmaConfig& plasma = config.plasma;
  const bool paper = keys.scheme == input::Scheme::paper;
  const bool light_front = keys.scheme == input::Scheme::light_front;
  keys.theta = keys.theta.value_or(paper || scene.demands.centred ? 0.5 : 1);
  if (scene.demands.centred && *keys.theta > 0.5) {
    config.warn("model.theta", "above 0.5 it damps light; remove the key");
  }

  state::Model model = scene.demands.model;
  model.geometry = keys.geometry;
  model.aqsa = keys.approximation == input::Approximation::aqsa;
  model.paper = paper;
  model.light_front = light_front;
  const input::PropagationConfig& run = config.propagation;
  model.tilt = light_front && model.aqsa && run.end - run.start > rounding_of(run) ? 0.5 : 0;
  model.traced_beam &= model.tilt > 0;
  model.start = run.start / units.length;
  model.max_dz_dzeta = keys.max_acceleration;
  model.substep_phase = substep_phase * std::min(config.propagation.accuracy, 2.0);
  model.external_bz = plasma.external_bz / units.magnetic_field;
  model.out_of_plane |=
      is_volume(keys.geometry) || plasma.external_bz != 0 || plasma.temperature > 0 ||
      std::any_of(scene.beams.begin(), scene.beams.end(),
                  [](const BeamSource& beam) { return beam.drives() && beam.swirls; });
  return model;
}

/// The size of the whole run before anything is built, and before the modules add theirs.
kernels::Sizes estimate_sizes(const input::Config& config, const Scene& scene,
                              const state::Model& model) {
  kernels::Sizes sizes = estimate_grid(config, scene);
  sizes.physics = model;
  sizes.tracked_jets = static_cast<double>(config.output.jets.size());
  for (const BeamSource& beam : scene.beams) {
    sizes.moving_beams += beam.moves() ? 1 : 0;
    sizes.beam_particles += beam.current ? static_cast<double>(beam.config.particles)
                                         : static_cast<double>(beam.particles.size());
  }
  return sizes;
}

void require_few_steps(const input::Config& config, double steps, const StepLimit& limit,
                       const Resources& resources) {
  const double most = std::min<double>(input::limits::steps,
                                       std::floor(resources.memory / 2 / sizeof(state::Step)));
  if (!(steps <= most)) {
    throw config.error(
        "propagation.ds",
        "the run needs " + count_text(steps) + " steps, and the limit is " + count_text(most) +
            "; shorten the run or lengthen the step" +
            (config.propagation.fixed_steps() ? "" : ", which is set by " + limit.reason));
  }
}

double count_outputs(const Setup& setup) {
  const auto& steps = setup.problem.steps;
  const auto built = static_cast<double>(std::count_if(
      steps.begin(), steps.end(), [](const state::Step& step) { return step.output; }));
  const input::Interval& every = setup.resolved.output.every;
  if (!setup.outlined || (!every.steps && !every.length)) {
    return built;
  }
  return built + std::floor(every.steps ? setup.advice.steps / static_cast<double>(*every.steps)
                                        : (setup.positions.back() - setup.positions.front()) /
                                              *every.length);
}

using Outlines = std::vector<std::array<PlaneOutline, 2>>;

void swap_outlines(Scene& scene, Outlines& outlines) {
  for (std::size_t b = 0; b < outlines.size(); ++b) {
    std::swap(scene.beams[b].plane, outlines[b]);
  }
}

/// Returns the outlines that the beams have where they start.
Outlines survey_drifts(const input::Config& config, Scene& scene) {
  scene.drifts = find_drifts(config, scene);
  Outlines at_start;
  for (BeamSource& beam : scene.beams) {
    at_start.push_back(beam.plane);
    outline_at_plasma(beam, scene);
  }
  return at_start;
}

/// Every process learns how each beam is spread along the window, and keeps the part in its slab.
/// Returns that slab's share of the run.
Share load_beams(Scene& scene, const Outlines& at_start, const Resources& resources, Setup& setup) {
  state::Problem& problem = setup.problem;
  const std::vector<double>& positions = setup.positions;
  const input::PropagationConfig& run = setup.resolved.propagation;
  Outlines outlines = at_start;
  swap_outlines(scene, outlines);
  for (BeamSource& source : scene.beams) {
    state::Beam& beam = problem.beams.emplace_back(
        load_beam(source, setup.resolved, problem, positions, resources));
    if (const double end = source.end(run.end) - rounding_of(run);
        end < run.end - 2 * rounding_of(run)) {
      beam.end_step = static_cast<int>(std::lower_bound(positions.begin(), positions.end(), end) -
                                       positions.begin());
    }
  }
  const state::Slab slab = state::balanced_slab(problem, resources.rank, resources.ranks);
  Share share{static_cast<double>(slab.blocks()) * kernels::block_layers};
  for (std::size_t b = 0; b < scene.beams.size(); ++b) {
    state::Beam& beam = problem.beams[b];
    if (resources.ranks > 1 && !beam.rigid) {
      beam.particles = particles_in_slab(scene.beams[b], beam, problem, slab);
    }
    scene.beams[b].particles = {};
    scene.beams[b].ids = {};
    share.particles += static_cast<double>(beam.particles.size());
  }
  swap_outlines(scene, outlines);
  return share;
}

/// Plans the solver's own steps, and adds what they need to the sizes.
void tilt_steps(double theta, state::Problem& problem, kernels::Sizes& sizes, Share& share) {
  state::make_tilted_steps(problem, theta);
  double most_shown = 0;
  for (const state::Step& step : problem.tilted_steps) {
    problem.model.second_order |= step.keeps_last;
    const auto [first, end] = state::open_planes(problem, step.index);
    const auto shown = std::count_if(problem.steps.begin() + first, problem.steps.begin() + end,
                                     std::mem_fn(&state::Step::show_fields));
    most_shown = std::max(most_shown, static_cast<double>(shown));
  }
  sizes.physics = problem.model;
  // All but one of the planes that are open at once are on average half filled.
  const double fields = problem.model.out_of_plane ? 9 : 6;
  share.held_bytes = std::min(most_shown, (most_shown + 1) / 2) * fields * sizeof(float) *
                     problem.grid.nodes() * share.layers;
}

} // namespace

// Every choice is made in SI and written to the deck before it is used, so that the echoed deck
// takes the same path with the same numbers.
Setup set_up(const input::Config& deck, const Resources& resources, Extent extent) {
  Setup setup;
  input::Config& config = setup.resolved = deck;
  state::Problem& problem = setup.problem;
  Advice& advice = setup.advice;

  choose_scheme(config);
  const Modules modules = make_modules(config);
  Scene scene = survey_scene(config, modules, resources);
  const Outlines at_start = survey_drifts(config, scene);
  for (const auto& module : modules) {
    module->demand(scene, scene.demands);
  }
  scene.mirrored = find_mirrors(config, scene, modules);
  scene.wake_radius = wake_radius(config, scene);
  advice.peak_density = scene.plasma.run_peak();
  problem.units = state::plasma_units(*config.plasma.reference_density);
  problem.model = choose_model(config, scene, problem.units);
  choose_grid(config, scene, modules, advice);
  config.model.lag = config.model.lag.value_or(automatic_lag(config, scene));
  kernels::Sizes sizes = estimate_sizes(config, scene, problem.model);
  for (const auto& module : modules) {
    module->plan(scene, advice, sizes);
  }
  require_memory(config, sizes, even_share(sizes, resources), 1, resources);

  if (!config.propagation.fixed_steps() && !config.propagation.step_rules) {
    config.propagation.step_rules = input::PropagationConfig::latest_step_rules;
  }
  const StepLimit limit = advise_step(config, scene);
  if (std::isfinite(limit.ds)) {
    advice.ds = limit.ds;
    advice.ds_reason = limit.reason;
  }
  advice.most_steps_reason = limit.most_steps_reason;
  const auto automatic =
      config.propagation.fixed_steps() ? input::Profile{} : automatic_steps(config, scene);
  const double steps = estimate_steps(config, automatic);
  require_few_steps(config, steps, limit, resources);

  problem.grid = make_grid(config, scene, problem.units);
  problem.modules = sizes.modules;
  load_plasma(config, scene.plasma, problem);
  for (const auto& module : modules) {
    module->load_jets(scene, problem);
  }
  problem.set_grid_sizes(sizes);
  sizes.modules = problem.modules;
  sizes.jets = static_cast<double>(problem.plasma.jets());
  require_memory(config, sizes, even_share(sizes, resources), steps, resources);

  setup.outlined = extent == Extent::outline && steps > most_steps_in_outline;
  Schedule schedule = plan_schedule(config, scene, automatic, problem.units, !setup.outlined);
  setup.positions = std::move(schedule.positions);
  problem.steps = std::move(schedule.steps);
  set_step_densities(scene.plasma, setup.positions, problem);
  for (state::Step& plane : problem.steps) {
    plane.in_drift = scene.drift_at(scene.plasma.snapped(setup.positions[plane.index])) != nullptr;
  }
  Share share = load_beams(scene, at_start, resources, setup);
  if (problem.model.tilt > 0) {
    tilt_steps(*config.model.theta, problem, sizes, share);
  }
  advice.memory = require_memory(config, sizes, share, steps, resources);
  for (const auto& module : modules) {
    module->load(scene, problem);
    module->describe(advice.lines);
  }
  plan_coasting(config, scene, problem);

  advice.steps = setup.outlined ? steps : static_cast<double>(problem.steps.size());
  check_grid(config, scene, problem, advice);
  if (!setup.outlined) {
    check_skipped_structure(config, scene.plasma, setup.positions);
    judge_range(config, scene, setup.positions, advice);
  }
  advice.outputs = count_outputs(setup);
  estimate_run_time(scene, resources, setup);
  setup.warnings = std::exchange(config.warnings, deck.warnings);
  setup.doubts = std::exchange(config.doubts, deck.doubts);
  setup.forecasts = std::exchange(config.forecasts, deck.forecasts);
  return setup;
}

} // namespace aqwake::setup
