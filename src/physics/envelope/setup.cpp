#include "config.hpp"
#include "physics/envelope/setup/envelope_pulse.hpp"

#include "setup/common/wording.hpp"
#include "setup/lasers/presence.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::envelope {
namespace {

using namespace setup;

bool is_own(const input::LaserConfig& laser, const input::Config& config) {
  return laser.model == model_name && is_in_run(laser, config.propagation);
}

/// A pulse drives until the window's back has passed its end, unless another takes over there.
void set_steps(const std::vector<Presence>& places, const input::Config& config,
               state::Problem& problem) {
  Envelopes& envelopes = problem.modules.get<Envelopes>();
  for (std::size_t k = 0; k < places.size(); ++k) {
    const Presence& at = places[k];
    envelopes[k].first_plane = at.first_plane;
    envelopes[k].last_plane = at.last_plane;
    kernels::envelope::Steps& steps = envelopes[k].steps;
    steps = {at.first_sweep, at.last_sweep, problem.steps[at.first_plane].s, at.first_sweep,
             at.last_sweep};
    for (const Presence& other : places) {
      if (other.first_plane == at.last_plane && at.first_plane < at.last_plane) {
        steps.last_driving = other.first_sweep - 1;
      }
    }
    if (!problem.model.fast_fields) { // which would lose their light
      begin_anew(steps.first_driving, config, problem);
      begin_anew(steps.last_driving + 1, config, problem);
    }
  }
  int& latest = problem.modules.get<kernels::envelope::Settings>().latest_first_step;
  for (Envelope& envelope : envelopes) {
    // Planes are interpolated from one step more where the differences are of second order.
    int& first = envelope.steps.first_step;
    first -= problem.sweeps()[first].lead > 0 ? 1 : 0;
    latest = std::max(latest, first);
  }
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {}

  void outline(Scene& scene) override {
    for (input::LaserConfig& laser : config_.lasers) {
      if (is_own(laser, config_)) {
        scene.pulses.push_back(pulses_.emplace_back(outline_envelope(laser, config_)).outline);
      }
    }
  }

  void demand(const Scene& scene, Demands& demands) const override {
    demands.model.ponderomotive = true;
    demands.node_work += 1.5 * static_cast<double>(pulses_.size());
    const double depth = 1 / constants::plasma_wavenumber(scene.plasma.lowest());
    for (const EnvelopePulse& envelope : pulses_) {
      const Pulse& pulse = envelope.outline;
      demands.wake_radius =
          std::max(demands.wake_radius, 2 * std::sqrt(pulse.config.amplitude()) * depth);
      demands.dx = std::min(demands.dx, 0.06 / pulse.wavenumber_across());
      demands.dxi = std::min(
          {demands.dxi, 0.06 / wavenumber_along(pulse), 0.1 / red_shift(pulse, scene.plasma)});
      // A diffracting pulse carries its transverse wavenumbers outwards.
      demands.widest_cell = std::min(demands.widest_cell, 0.1 / pulse.wavenumber_across());
      demands.length =
          std::max(demands.length, envelope.file ? envelope.file->behind() - pulse.xi : 0);
      demand_steps(pulse,
                   {" for laser " + pulse.config.name, 4,
                    [&](double s, double /*density*/, const char** cause) {
                      return envelope_step(pulse, scene.plasma, s, cause);
                    }},
                   config_, demands);
    }
  }

  void plan(const Scene& scene, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    for (const EnvelopePulse& envelope : pulses_) {
      check_envelope(envelope.outline, scene.plasma, config_);
      if (envelope.file) {
        envelope.file->check_window(envelope.outline.xi, envelope.move, config_);
      }
    }
    sizes.modules.get<kernels::envelope::Settings>().envelopes = static_cast<int>(pulses_.size());
  }

  void load(const Scene& /*scene*/, state::Problem& problem) override {
    std::vector<Presence> places;
    for (const EnvelopePulse& envelope : pulses_) {
      problem.modules.get<Envelopes>().push_back(load_envelope(envelope, problem));
      places.push_back(place_in_run(envelope.outline, problem));
    }
    set_steps(places, config_, problem);
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    for (const EnvelopePulse& envelope : pulses_) {
      const input::LaserConfig& laser = envelope.outline.config;
      lines.push_back(
          {"laser", laser.name + ": a0 = " + number_text(laser.amplitude()) + ", as an envelope"});
    }
  }

private:
  input::Config& config_;
  std::vector<EnvelopePulse> pulses_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  const auto own = [&](const input::LaserConfig& laser) { return is_own(laser, config); };
  return std::any_of(config.lasers.begin(), config.lasers.end(), own)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::envelope
