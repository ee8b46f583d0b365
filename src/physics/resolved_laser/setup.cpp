#include "config.hpp"
#include "physics/resolved_laser/setup/resolved_pulse.hpp"

#include "kernels/physics/resolved_laser/settings.hpp"
#include "setup/common/wording.hpp"
#include "setup/module.hpp"
#include "setup/resolution/step_limit.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::resolved_laser {
namespace {

using namespace setup;

using kernels::resolved_laser::Settings;

bool is_resolved(const input::LaserConfig& laser) { return laser.model == model_name; }

void check_resolution(const Pulse& pulse, input::Config& config) {
  const double wavelength = *pulse.config.wavelength;
  const double layers = wavelength / *config.grid.dxi;
  const std::string cause = "the wavelength of laser " + pulse.config.name + " spans " +
                            number_text(layers) + " layers, ";
  const std::string fix = "; set grid.dxi to " + length_text(wavelength / 40) + ", a 40th of it";
  if (layers < 15.99) {
    throw config.error("grid.dxi", cause + "and a resolved laser needs at least 16" + fix);
  }
  if (layers < 23.99) {
    const double error = std::pow(2 * constants::pi / layers, 2) / 3;
    config.doubt("grid", "grid.dxi",
                 cause + "so it diffracts as if " + percent_text(error) + " shorter" + fix);
  }
  const double across = pulse.wavenumber_across() * *config.grid.dx;
  const std::string coarse = "it does not resolve the waist and angle of laser " +
                             pulse.config.name + "; lower it to " +
                             length_text(0.1 * *config.grid.dx / across);
  if (across > 1) {
    throw config.error("grid.dx", coarse);
  }
  if (across > 0.3) {
    config.doubt("grid", "grid.dx", coarse);
  }
}

void check_pulse(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config) {
  if (config.model.approximation == input::Approximation::qsa) {
    throw config.error("model.approximation",
                       "light does not propagate in QSA, so it cannot carry the resolved laser " +
                           pulse.config.name + "; set it to \"aqsa\", or " + pulse.key("model") +
                           " = \"envelope\"");
  }
  check_shape(pulse, config);
  check_resolution(pulse, config);
  check_clearance(pulse, plasma, config);
}

/// Warns if the one-sided difference in ξ absorbs a noticeable share of the pulse in the plasma.
void check_absorption(const Pulse& pulse, const state::Problem& problem, input::Config& config) {
  constexpr double noticeable = 0.02;
  double column = 0;
  for (const state::Step& step : problem.steps) {
    column += step.density * (step.s_next - step.s);
  }
  const double wavenumber = pulse.wavenumber * problem.units.length;
  const double depth = column * std::pow(wavenumber * problem.grid.dzeta(), 3) / (4 * wavenumber);
  if (depth > noticeable) {
    config.doubt("grid", "grid.dxi",
                 "the grid absorbs " + percent_text(-std::expm1(-depth)) +
                     " of the energy of laser " + pulse.config.name +
                     " over this run; lower it to " +
                     length_text(*config.grid.dxi * std::cbrt(0.5 * noticeable / depth)));
  }
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {}

  void outline(Scene& scene) override {
    for (const input::LaserConfig& laser : config_.lasers) {
      if (is_resolved(laser)) {
        scene.pulses.push_back(pulses_.emplace_back(laser, config_.propagation.start));
      }
    }
  }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.centred = demands.even_cells = demands.model.fast_fields = true;
    for (const Pulse& pulse : pulses_) {
      demands.model.out_of_plane |= pulse.config.polarisation != input::Polarisation::x;
      demands.dx = std::min(demands.dx, 0.06 / pulse.wavenumber_across());
      demands.dxi = std::min(demands.dxi, *pulse.config.wavelength / 40);
      demands.steps.push_back({" for laser " + pulse.config.name, 2,
                               [&pulse](double /*s*/, double density, const char** cause) {
                                 return pulse_step(pulse, density, cause);
                               }});
    }
  }

  void plan(const Scene& scene, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    for (const Pulse& pulse : pulses_) {
      check_pulse(pulse, scene.plasma, config_);
    }
    sizes.modules.get<Settings>().lasers = static_cast<int>(pulses_.size());
  }

  void load(const Scene& /*scene*/, state::Problem& problem) override {
    Settings& settings = problem.modules.get<Settings>();
    settings.cutoff = Demands::any;
    for (const Pulse& pulse : pulses_) {
      check_absorption(pulse, problem, config_);
      const Laser& laser =
          problem.modules.get<Lasers>().emplace_back(resolve_pulse(pulse, config_, problem));
      const double kp = std::max(std::sqrt(problem.steps.front().density), 0.1 / laser.length);
      settings.start_rate =
          std::max(settings.start_rate, kp * std::sqrt(kp / laser.wavenumber) / 2);
      settings.cutoff = std::min(settings.cutoff, laser.wavenumber / 8);
    }
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    for (const Pulse& pulse : pulses_) {
      const input::LaserConfig& laser = pulse.config;
      lines.push_back({"laser", laser.name + ": a0 = " + number_text(laser.amplitude()) + ", " +
                                    number_text(*laser.wavelength / *config_.grid.dxi) +
                                    " layers to a wavelength"});
    }
  }

private:
  input::Config& config_;
  std::vector<Pulse> pulses_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.lasers.begin(), config.lasers.end(), is_resolved)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::resolved_laser
