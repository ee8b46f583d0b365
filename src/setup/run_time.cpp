#include "run_time.hpp"

#include "setup/common/wording.hpp"
#include "setup/scene/driver_load.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

// Seconds on a core with AVX2, from the phase times of the examples (docs/running.md).
constexpr double per_jet_layer = 19e-9, per_node_layer = 18e-9;
constexpr double per_particle_step = 70e-9, per_substep = 25e-9;
constexpr double per_loaded_particle = 0.4e-6, per_written_particle = 0.3e-6,
                 per_written_node = 40e-9;
constexpr double to_start = 0.06, to_draw = 0.15;

#if defined(__AVX512F__)
constexpr double speed = 1.5;
#elif defined(__x86_64__) && !defined(__AVX2__)
constexpr double speed = 0.7;
#else
constexpr double speed = 1;
#endif

struct Cost {
  double seconds;
  std::string reason;
};

Cost plasma_cost(const Scene& scene, const Setup& setup) {
  const state::Problem& problem = setup.problem;
  const state::Model& model = problem.model;
  const auto jets = static_cast<double>(problem.plasma.jets());
  const double jet_work =
      (model.paper ? 2.4 : 1) * (model.out_of_plane ? 1.5 : 1) * (model.ponderomotive ? 1.3 : 1);
  const double node_work =
      (model.paper ? 1.7 : 1) * (model.out_of_plane ? 1.5 : 1) * (1 + scene.demands.node_work);
  const bool automatic = !setup.resolved.propagation.fixed_steps();
  const double sweeps =
      setup.advice.steps + static_cast<double>(problem.sweeps().size()) -
      static_cast<double>(problem.steps.size()) -
      static_cast<double>(std::count_if(problem.sweeps().begin(), problem.sweeps().end(),
                                        std::mem_fn(&state::Step::coasts)));
  const double scheme_work = model.traced_beam    ? 1.8
                             : model.second_order ? 1.3
                             : model.light_front  ? 1.1
                                                  : 1;
  const double per_layer =
      is_volume(model.geometry)
          ? speed * volume_layer_seconds(1.0 * problem.grid.nodes() / problem.grid.images(), jets,
                                         model, scene)
          : scheme_work * (jets * jet_work * per_jet_layer +
                           problem.grid.nodes() * node_work * per_node_layer);
  return {sweeps * problem.grid.layers() * per_layer,
          "the plasma, whose " + count_text(setup.advice.steps) + " steps are set by " +
              (automatic && !setup.advice.most_steps_reason.empty() ? setup.advice.most_steps_reason
                                                                    : "propagation.ds")};
}

/// A particle takes a sub-step for each `substep_phase` of its betatron phase, and one a step at
/// least.
Cost beam_cost(const BeamSource& beam, const state::Beam& loaded, const Scene& scene,
               const Setup& setup) {
  const input::Config& config = setup.resolved;
  const auto particles = static_cast<double>(loaded.census.count);
  const double length = std::max(beam.end(config.propagation.end) - beam.start, 0.0);
  const EnergyForecast forecast(beam, config, scene, input::PropagationConfig::latest_step_rules);
  constexpr int pieces = 256;
  double phase = 0;
  for (int i = 0; i < pieces; ++i) {
    const double s = beam.start + (i + 0.5) * length / pieces;
    phase += length / pieces *
             beam.betatron_wavenumber(scene.plasma.along(s), config.model.geometry) /
             std::sqrt(std::max(forecast.left_at(s), 0.1));
  }
  const double steps =
      setup.outlined ? setup.advice.steps
                     : std::min<double>(setup.advice.steps, loaded.end_step) - loaded.start_step;
  const double pushes = beam.moves() ? steps * per_particle_step +
                                           phase / setup.problem.model.substep_phase * per_substep
                                     : 0;
  return {particles * (per_loaded_particle + pushes + setup.advice.outputs * per_written_particle),
          "the " + count_text(particles) + " particles of beam " + beam.name};
}

} // namespace

double volume_layer_seconds(double nodes, double jets, const state::Model& model,
                            const Scene& scene) {
  constexpr double per_jet = 55e-9, per_node = 70e-9, per_node_and_row = 0.4e-9;
  const double jet_work = (model.tilt > 0 ? 1.25 : 1) * (model.ponderomotive ? 1.2 : 1);
  const double node_work = 1 + scene.demands.node_work / 2;
  return (jets * jet_work * per_jet +
          nodes * (node_work * per_node + std::sqrt(nodes) * per_node_and_row)) /
         speed;
}

void estimate_run_time(const Scene& scene, const Resources& resources, Setup& setup) {
  const state::Problem& problem = setup.problem;
  const input::OutputConfig& output = setup.resolved.output;
  Advice& advice = setup.advice;
  std::vector<Cost> costs{plasma_cost(scene, setup)};
  for (std::size_t b = 0; b < scene.beams.size(); ++b) {
    costs.push_back(beam_cost(scene.beams[b], problem.beams[b], scene, setup));
  }
  const double mapped = (output.fields.empty() ? 0 : advice.outputs) + (output.overview ? 1 : 0);
  costs.push_back({mapped * problem.grid.nodes() * problem.grid.layers() * per_written_node +
                       (output.overview ? to_draw : 0) + to_start,
                   "starting and writing"});
  advice.unshared_seconds = costs.back().seconds / speed;
  for (const Cost& cost : costs) {
    advice.seconds += cost.seconds / speed;
  }
  advice.seconds_reason = std::max_element(costs.begin(), costs.end(), [](auto& a, auto& b) {
                            return a.seconds < b.seconds;
                          })->reason;
  // Each thread wants four steps and four blocks, or eight rows of a volume.
  const double useful = is_volume(problem.grid.geometry())
                            ? std::sqrt(problem.grid.nodes()) / 8
                            : std::min<double>(advice.steps, problem.grid.blocks()) / 4;
  advice.threads =
      static_cast<int>(std::clamp<double>(useful, 1, resources.threads * resources.ranks));
}

} // namespace aqwake::setup
