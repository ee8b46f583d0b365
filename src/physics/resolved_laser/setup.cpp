#include "config.hpp"
#include "physics/resolved_laser/setup/resolved_pulse.hpp"

#include "kernels/physics/resolved_laser/settings.hpp"
#include "setup/common/wording.hpp"
#include "setup/lasers/presence.hpp"
#include "setup/module.hpp"
#include "setup/resolution/step_limit.hpp"
#include "state/tilted_steps.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::resolved_laser {
namespace {

using namespace setup;

using kernels::resolved_laser::Settings;

bool is_own(const input::LaserConfig& laser, const input::Config& config) {
  return laser.model == model_name && is_in_run(laser, config.propagation);
}

/// All resolved light is one field, which can only be replaced as a whole.
void check_overlap(const Pulse& pulse, const Pulse& other, const input::Config& config) {
  const bool same = pulse.start == other.start && pulse.end == other.end;
  if (!same &&
      (pulse.start == other.start || (pulse.start < other.end && other.start < pulse.end))) {
    throw config.error(pulse.key(pulse.start == other.start ? "end" : "start"),
                       "resolved pulses that are there together must have the same start and end, "
                       "and laser " +
                           other.config.name + " is there from " + length_text(other.start) +
                           " to " + length_text(other.end) +
                           "; end one before the other starts, or make one an envelope");
  }
}

/// The fields forget all before this sweep, and with it their light. Any new light is given on the
/// plane `start`.
void replace_light(int sweep, double start, const input::Config& config, state::Problem& problem) {
  std::vector<state::Step>* sweeps = begin_anew(sweep, config, problem);
  if (sweeps == nullptr) {
    return;
  }
  // The step before empties the memories, which then take the pulses.
  (*sweeps)[sweep].forgets = false;
  state::Step& before = (*sweeps)[sweep - 1];
  before.lead = before.next_per_ds = 0;
  before.next_theta = 1;
  for (auto later = sweeps->begin() + sweep; later != sweeps->end(); ++later) {
    later->light_start = std::max(later->light_start, start);
  }
}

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
void check_absorption(const Pulse& pulse, const Presence& at, const state::Problem& problem,
                      input::Config& config) {
  constexpr double noticeable = 0.02;
  double column = 0;
  for (int plane = at.first_plane; plane < at.last_plane; ++plane) {
    const state::Step& step = problem.steps[plane];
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
      if (!is_own(laser, config_)) {
        continue;
      }
      scene.pulses.push_back(pulses_.emplace_back(laser, config_.propagation));
      for (const Pulse& other : pulses_) {
        check_overlap(pulses_.back(), other, config_);
      }
    }
  }

  void demand(const Scene& /*scene*/, Demands& demands) const override {
    demands.centred = demands.even_cells = demands.model.fast_fields = true;
    for (const Pulse& pulse : pulses_) {
      demands.model.out_of_plane |= pulse.config.polarisation != input::Polarisation::x;
      demands.dx = std::min(demands.dx, 0.06 / pulse.wavenumber_across());
      demands.dxi = std::min(demands.dxi, *pulse.config.wavelength / 40);
      demand_steps(pulse,
                   {" for laser " + pulse.config.name, 2,
                    [&pulse](double /*s*/, double density, const char** cause) {
                      return pulse_step(pulse, density, cause);
                    }},
                   config_, demands);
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
    std::vector<Presence> places;
    places.reserve(pulses_.size());
    for (const Pulse& pulse : pulses_) {
      places.push_back(place_in_run(pulse, problem));
    }
    for (std::size_t k = 0; k < pulses_.size(); ++k) {
      const Presence& at = places[k];
      check_absorption(pulses_[k], at, problem, config_);
      Laser& laser = problem.modules.get<Lasers>().emplace_back(resolve_pulse(pulses_[k], problem));
      place(laser, at, places, problem);
      const double kp =
          std::max(std::sqrt(problem.steps[at.first_plane].density), 0.1 / laser.length);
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
  /// A pulse that starts right after it takes away its last planes.
  void place(Laser& laser, const Presence& at, const std::vector<Presence>& all,
             state::Problem& problem) const {
    int gone = at.last_sweep + 1;
    for (const Presence& other : all) {
      gone = other.first_plane > at.first_plane ? std::min(gone, other.first_sweep) : gone;
    }
    laser.first_sweep = at.first_sweep;
    laser.first_plane = at.first_plane;
    laser.last_plane = std::min(at.last_plane, state::planes_after(problem, gone) - 1);
    if (laser.last_plane < laser.first_plane) {
      throw config_.error("laser." + laser.name + ".end",
                          "the next resolved pulse starts before this one has passed through the "
                          "window; move them further apart");
    }
    for (int plane = laser.last_plane + 1; plane <= at.last_plane; ++plane) {
      problem.steps[plane].light_changes = true;
    }
    replace_light(at.first_sweep, problem.steps[at.first_plane].s, config_, problem);
    if (gone > at.last_sweep) {
      replace_light(gone, problem.sweeps()[at.last_sweep].s_next, config_, problem);
    }
  }

  input::Config& config_;
  std::vector<Pulse> pulses_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  const auto own = [&](const input::LaserConfig& laser) { return is_own(laser, config); };
  return std::any_of(config.lasers.begin(), config.lasers.end(), own)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::resolved_laser
