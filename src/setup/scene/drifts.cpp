#include "drifts.hpp"

#include "state/tilted_steps.hpp"

#include <cmath>
#include <limits>

namespace aqwake::setup {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// In skin depths.
constexpr double shortest_drift = 50;
/// Of the peak density. It turns a 1 GeV electron by 0.01 rad in 100 m, if that is 1e17 cm⁻³.
constexpr double no_plasma = 1e-14;
/// Of a beam's divergence.
constexpr double unfelt_push = 3e-3;

// An rms size obeys σ″ = K/(4σ) + ε²/σ³, with the perveance K = 2I/(I_A γ³).
bool feels_space_charge(const BeamSource& beam, const Drift& drift, const input::Config& config,
                        const Scene& scene) {
  const double from = std::max(drift.from, beam.start);
  const double length = std::min(drift.to, beam.end(config.propagation.end)) - from;
  if (!beam.moves() || !(length > 0)) {
    return false;
  }
  const bool was_focused = scene.plasma.entry_after(beam.start) < from;
  const double focusing =
      was_focused ? beam.betatron_wavenumber(scene.plasma.run_peak(), config.model.geometry) : 0;
  double pushed = 0;
  for (const BeamSource& source : scene.beams) {
    const bool together = source.start < from + length && source.end(infinity) > from &&
                          source.head > beam.tail && source.tail < beam.head;
    if (!source.drives() || !together) {
      continue;
    }
    const double perveance = 2 * source.peak_current / constants::alfven_current *
                             std::abs(beam.charge) / (beam.mass * std::pow(beam.gamma, 3));
    const double sigma = (source.plane[0].sigma + source.plane[1].sigma) / 2;
    const double divergence =
        std::max({std::min(beam.plane[0].divergence, beam.plane[1].divergence), focusing * sigma,
                  sigma / length});
    pushed += perveance / (4 * divergence * divergence) * std::asinh(length * divergence / sigma);
  }
  return !(pushed < unfelt_push);
}

/// The stretches of the run in which a laser is present.
std::vector<Drift> lit_stretches(const input::PropagationConfig& run, const Scene& scene) {
  std::vector<Drift> lit;
  lit.reserve(scene.pulses.size());
  for (const Pulse& pulse : scene.pulses) {
    lit.push_back({pulse.start > run.start ? pulse.start : -infinity,
                   pulse.end < run.end ? pulse.end : infinity});
  }
  return lit;
}

/// Between two of the survey's samples.
bool is_empty(const input::Point& a, const input::Point& b, const PlasmaSurvey& plasma) {
  const double least = no_plasma * plasma.peak();
  return a.value <= least && b.value <= least &&
         !plasma.density().mixed_at((a.position + b.position) / 2);
}

bool shows_fields(const state::Step& plane, const input::Config& config, const Scene& scene) {
  const input::OutputConfig& output = config.output;
  return plane.output && (!output.fields.empty() || !output.probes.empty() ||
                          (output.overview && scene.plasma.vacuum() && plane.s_next == plane.s));
}

} // namespace

std::vector<Drift> find_drifts(const input::Config& config, const Scene& scene) {
  const input::PropagationConfig& run = config.propagation;
  if (!run.coast || run.step_rules == 1) {
    return {};
  }
  std::vector<Drift> filled = lit_stretches(run, scene);
  const input::Profile& samples = scene.plasma.samples();
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (!is_empty(samples[i - 1], samples[i], scene.plasma)) {
      filled.push_back({samples[i - 1].position, samples[i].position});
    }
  }
  std::stable_sort(filled.begin(), filled.end(), [](auto& a, auto& b) { return a.from < b.from; });
  filled.push_back({infinity, infinity});
  std::vector<Drift> drifts;
  double from = -infinity;
  for (const Drift& next : filled) {
    if (std::min(next.from, run.end) - std::max(from, run.start) >
        shortest_drift * scene.plasma.skin_depth()) {
      Drift& drift = drifts.emplace_back(Drift{from, next.from});
      drift.coasts = std::none_of(scene.beams.begin(), scene.beams.end(), [&](const auto& beam) {
        return feels_space_charge(beam, drift, config, scene);
      });
    }
    from = std::max(from, next.to);
  }
  return drifts;
}

// Four rays about the centroid have the second moments of both planes.
void outline_at_plasma(BeamSource& beam, const Scene& scene) {
  const Drift* drift = scene.drift_at(beam.start);
  if (drift == nullptr || !beam.moves() || !(drift->to < beam.end(infinity))) {
    return;
  }
  const auto arrival = [&](double x, double x_slope, double y, double y_slope) {
    const auto& [in_x, in_y] = beam.plane;
    state::BeamParticle ray{in_x.offset + x, in_y.offset + y};
    x_slope += in_x.angle;
    y_slope += in_y.angle;
    ray.gamma = beam.gamma;
    ray.pz = std::sqrt((beam.gamma * beam.gamma - 1) / (1 + x_slope * x_slope + y_slope * y_slope));
    ray.px = x_slope * ray.pz;
    ray.py = y_slope * ray.pz;
    if (scene.optics.carry) {
      scene.optics.carry(ray, beam.charge / beam.mass, beam.start, drift->to);
    } else {
      ray.x += x_slope * (drift->to - beam.start);
      ray.y += y_slope * (drift->to - beam.start);
    }
    return std::array<std::array<double, 2>, 2>{
        {{ray.x, ray.px / ray.pz}, {ray.y, ray.py / ray.pz}}};
  };
  const auto centroid = arrival(0, 0, 0, 0);
  std::array<PlaneOutline, 2> squares;
  for (int from = 0; from < 2; ++from) {
    const PlaneOutline& plane = beam.plane[from];
    const double slope = plane.sigma > 0 ? plane.correlation / plane.sigma : 0;
    const double spread = std::sqrt(std::max(std::pow(plane.divergence, 2) - slope * slope, 0.0));
    for (const auto& [x, p] : {std::pair{plane.sigma, slope}, std::pair{0.0, spread}}) {
      const auto ray = from == 0 ? arrival(x, p, 0, 0) : arrival(0, 0, x, p);
      for (int to = 0; to < 2; ++to) {
        const double away = ray[to][0] - centroid[to][0], turned = ray[to][1] - centroid[to][1];
        squares[to].sigma += away * away;
        squares[to].divergence += turned * turned;
        squares[to].correlation += away * turned;
      }
    }
  }
  for (int i = 0; i < 2; ++i) {
    beam.plane[i] = {centroid[i][0],
                     centroid[i][1],
                     beam.plane[i].tilt,
                     std::sqrt(squares[i].sigma),
                     std::sqrt(squares[i].divergence),
                     squares[i].correlation};
  }
  beam.outlined_at = drift->to;
}

void plan_coasting(const input::Config& config, const Scene& scene, state::Problem& problem) {
  const bool tilted = !problem.tilted_steps.empty();
  std::vector<state::Step>& sweeps = tilted ? problem.tilted_steps : problem.steps;
  const double unit = problem.units.length, span = state::plane_span(problem);
  // Particles that a module makes are slow, and return to the plasma.
  const bool may_coast =
      std::none_of(problem.beams.begin(), problem.beams.end(), std::mem_fn(&state::Beam::grows));
  for (state::Step& sweep : sweeps) {
    const Drift* drift = scene.drift_at((sweep.s - span) * unit);
    const bool within = drift != nullptr && sweep.s_next * unit <= drift->to;
    sweep.in_drift = tilted ? within : sweep.in_drift;
    // The wake's remains leave the window, and the beams' own fields are back before they matter.
    const double ahead = sweeps[std::min<std::size_t>(sweep.index + 2, sweeps.size() - 1)].s;
    // The step before new light must be an ordinary one.
    const bool before_light =
        sweeps[std::min<std::size_t>(sweep.index + 3, sweeps.size() - 1)].light_start >
        sweep.light_start;
    sweep.coasts = may_coast && !before_light && within && drift->coasts &&
                   ahead * unit < drift->to &&
                   (sweep.s_before - 4 * problem.grid.length()) * unit > drift->from;
  }
  for (const state::Step& plane : problem.steps) {
    if (!plane.in_drift || !shows_fields(plane, config, scene)) {
      continue;
    }
    for (auto m = static_cast<std::size_t>(
             std::max(problem.sweep_of(plane.index) - (tilted ? 2 : 0), 0));
         m < sweeps.size() && (tilted ? sweeps[m].s_before : sweeps[m].s) <= plane.s + span; ++m) {
      sweeps[m].coasts = false;
    }
  }
  for (std::size_t m = 1; m < sweeps.size(); ++m) {
    if (sweeps[m - 1].coasts && !sweeps[m].coasts) {
      state::start_anew(sweeps, m,
                        {problem.model.aqsa, *config.model.lag / unit, *config.model.theta});
    }
  }
}

} // namespace aqwake::setup
