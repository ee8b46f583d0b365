#include "config.hpp"
#include "run/shape_current.hpp"

#include "input/deck/density.hpp"
#include "input/text/units.hpp"
#include "run/module.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::beam_loading {
namespace {

using input::describe_quantity;
using input::Dimension;

std::size_t place_of(const std::string& name, const state::Problem& problem) {
  const auto named = [&](const state::Beam& beam) { return beam.name == name; };
  return std::find_if(problem.beams.begin(), problem.beams.end(), named) - problem.beams.begin();
}

/// Where the beam first meets its highest density, unless the deck says.
double position_for(const input::BeamConfig& keys, const setup::Setup& setup) {
  const state::Beam& beam = setup.problem.beams[place_of(keys.name, setup.problem)];
  const auto density = [](const state::Step& step) {
    return step.density > 0 ? step.density : 1e-3 * step.peak_density;
  };
  const state::Step* best = &setup.problem.steps[beam.start_step];
  for (const state::Step& step : setup.problem.steps) {
    best = beam.is_on(step.index) && density(step) > 1.001 * density(*best) ? &step : best;
  }
  return keys.modules.get<LoadingConfig>().at.value_or(setup.positions[best->index]);
}

/// One sweep at s, with the beam and all else that is there as they start.
input::Config single_sweep(input::Config config, const std::string& name, double s) {
  const input::Density density(config);
  const double run_start = config.propagation.start;
  const auto absent = [&](const input::BeamConfig& beam) {
    return beam.name != name &&
           (beam.test || beam.start.value_or(s) > s || beam.end.value_or(HUGE_VAL) <= s);
  };
  config.beams.erase(std::remove_if(config.beams.begin(), config.beams.end(), absent),
                     config.beams.end());
  for (input::BeamConfig& beam : config.beams) {
    const double at_start = density(std::max(beam.start.value_or(run_start), run_start));
    beam.match_density = beam.match_density.value_or(at_start);
    beam.start = beam.end = std::nullopt;
    beam.rigid = beam.rigid && beam.name != name;
  }
  const auto dark = [&](const input::LaserConfig& laser) {
    return laser.start.value_or(s) > s || laser.end.value_or(HUGE_VAL) <= s;
  };
  config.lasers.erase(std::remove_if(config.lasers.begin(), config.lasers.end(), dark),
                      config.lasers.end());
  for (input::LaserConfig& laser : config.lasers) {
    laser.start = laser.end = std::nullopt;
  }
  config.propagation.start = config.propagation.end = s;
  config.output.at.clear();
  return config;
}

void apply(const Shape& shape, const state::Grid& grid, state::Beam& beam) {
  for (state::BeamParticle& particle : beam.particles) {
    particle.weight *= shape.factor[state::layer_of(particle, grid)];
  }
  const auto empty = [](const state::BeamParticle& particle) { return !(particle.weight > 0); };
  beam.particles.erase(std::remove_if(beam.particles.begin(), beam.particles.end(), empty),
                       beam.particles.end());
  for (int layer = 0; beam.rigid && layer < beam.rigid->layers; ++layer) {
    state::RigidCurrent& current = *beam.rigid;
    const double weight = current.current_in(layer, grid) * grid.dzeta() / beam.charge;
    const double factor = weight > 0 ? shape.weight[current.first_layer + layer] / weight : 0;
    const std::size_t count = current.scales.empty() ? current.jz.size() / current.layers : 1;
    double* values = &(current.scales.empty() ? current.jz : current.scales)[layer * count];
    std::transform(values, values + count, values, [&](double value) { return factor * value; });
  }
}

/// The charge of a unit of weight.
double coulombs_of(const state::Beam& beam, const state::Units& units) {
  return std::abs(beam.charge) * beam.depth * units.charge;
}

Wish wish_of(const input::BeamConfig& keys, const state::Beam& beam, const state::Units& units) {
  Wish wish{{}, keys.charge.value_or(HUGE_VAL) / coulombs_of(beam, units)};
  if (const auto& own = keys.modules.get<LoadingConfig>(); own.kind == Loading::given) {
    wish.field = [&own, units](double zeta) {
      return input::interpolate(own.field, -zeta * units.length) / units.electric_field;
    };
  }
  return wish;
}

void report(const Shape& shape, const state::Beam& beam, double s, setup::Setup& setup) {
  constexpr double most_missed = 0.01;
  const state::Units& units = setup.problem.units;
  const std::string key = "beam." + beam.name + ".loading",
                    there = " at s = " + setup::length_text(s);
  if (!(shape.total > 1e-6 * beam.census.weight)) {
    throw setup.resolved.error(key, "no current gives the field" + there +
                                        ": the wake is too weak there, or does not rise along the "
                                        "beam; move the beam with xi, or ask for less");
  }
  const std::string where = setup.resolved.origins.where(key) + ": ";
  setup.forecasts.push_back(
      where + describe_quantity(shape.total * coulombs_of(beam, units), Dimension::charge) +
      " hold E_z at " +
      describe_quantity(shape.field * units.electric_field, Dimension::electric_field) + there);
  if (!(shape.miss < most_missed * std::abs(shape.field))) {
    setup.warnings.push_back(
        where + "no current holds the field along the whole beam, and the best misses it by " +
        setup::percent_text(shape.miss / std::abs(shape.field)) +
        " rms; move the beam with xi, or ask for another field");
  }
}

class Run final : public run::Module {
public:
  // From the front, since each beam rides in the wake of those ahead.
  void prepare(setup::Setup& setup) const override {
    std::vector<input::BeamConfig> beams;
    std::copy_if(setup.resolved.beams.begin(), setup.resolved.beams.end(),
                 std::back_inserter(beams), is_shaped);
    std::stable_sort(beams.begin(), beams.end(),
                     [](const auto& a, const auto& b) { return *a.xi > *b.xi; });
    std::map<std::string, Shape> shapes;
    for (const input::BeamConfig& keys : beams) {
      state::Beam& beam = setup.problem.beams[place_of(keys.name, setup.problem)];
      if (beam.census.count == 0) {
        continue;
      }
      const double s = position_for(keys, setup);
      state::Problem sweep = setup::set_up(single_sweep(setup.resolved, keys.name, s)).problem;
      for (state::Beam& other : sweep.beams) {
        if (const auto known = shapes.find(other.name); known != shapes.end()) {
          apply(known->second, sweep.grid, other);
        }
      }
      const Shape& shape = shapes[keys.name] =
          shape_current(sweep, place_of(keys.name, sweep), wish_of(keys, beam, sweep.units));
      report(shape, beam, s, setup);
      apply(shape, sweep.grid, beam);
    }
  }
};

} // namespace

std::unique_ptr<run::Module> make_run_module(const input::Config& config) {
  return std::any_of(config.beams.begin(), config.beams.end(), is_shaped) ? std::make_unique<Run>()
                                                                          : nullptr;
}

} // namespace aqwake::physics::beam_loading
