#include "config.hpp"

#include "kernels/physics/trapping/settings.hpp"
#include "setup/module.hpp"

#include <algorithm>

namespace aqwake::physics::trapping {
namespace {

using namespace setup;

/// Whether the wake's back slows enough near s for the fastest jet to outrun it. The slope is taken
/// over the lag, as the solver takes it, which also hides the noise of a measured profile.
bool on_down_ramp(const input::Config& config, const PlasmaSurvey& plasma, double s) {
  const double span = std::max(*config.model.lag, plasma.skin_depth());
  const double least_fall = 2 * span / (*config.grid.length * config.model.max_acceleration);
  const auto falls_from = [&](double from) {
    const double before = plasma.along(std::clamp(from, config.propagation.start, s + span));
    const double after = plasma.along(std::min(from + span, config.propagation.end));
    return before - after > least_fall * before;
  };
  return falls_from(s - span) || falls_from(std::min(s, config.propagation.end));
}

/// The longest step at s that samples the trapping there; infinite where none is foreseen.
double trapping_step(const input::Config& config, const PlasmaSurvey& plasma, double s,
                     const char** cause) {
  // Either side counts, so that the limit holds between two corners where the gas is zero.
  const auto gas_at = [&](double there) {
    return plasma.density().mixed_at(
        std::clamp(there, config.propagation.start, config.propagation.end));
  };
  const bool in_gas =
      gas_at(s - plasma.skin_depth()) || gas_at(s) || gas_at(s + plasma.skin_depth());
  if (!in_gas && !on_down_ramp(config, plasma, s)) {
    return Demands::any;
  }
  if (cause != nullptr) {
    *cause = in_gas ? "trapping from the gas" : "trapping on the down-ramp";
  }
  // Down to a quarter of the peak, below which the wake is that of a ramp's foot.
  // A down-ramp traps in bursts that their own load ends, and longer steps overshoot them.
  return (in_gas ? 1 : 0.5) /
         constants::plasma_wavenumber(std::max(plasma.along(s), plasma.peak() / 4));
}

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {
    constexpr double usual = 5e6 * constants::elementary_charge;
    auto& least = config.plasma.modules.get<TrappingConfig>().energy_min;
    least = least.value_or(config.model.scheme == input::Scheme::light_front ? usual : 0);
    if (config.model.approximation == input::Approximation::qsa) {
      throw config.error("plasma.trapping",
                         "trapping needs the wake's phase velocity, which QSA does not know; set "
                         "model.approximation = \"aqsa\", or plasma.trapping = false");
    }
    if (is_volume(config.model.geometry)) {
      config.doubt(
          "range", "plasma.trapping",
          "in 3D the trapped charge and energy are good to some 10 to 25%, but the grid heats the "
          "bunch, so its emittance can be several times too large; for a round case, "
          "set model.geometry = \"cylindrical\"");
    }
    if (config.model.scheme == input::Scheme::paper) {
      throw config.error("plasma.trapping",
                         "the paper's scheme does not conserve the charge that is handed over; set "
                         "model.scheme = \"light_front\", or plasma.trapping = false");
    }
  }

  void demand(const Scene& scene, Demands& demands) const override {
    demands.node_work += 2;
    if (config_.model.scheme == input::Scheme::conservative) {
      demands.model.always_record = true;
      demands.model.current_smoothing = 0.1;
    } else {
      demands.model.traced_beam = true;
    }
    demands.steps.push_back(
        {"", 2, [this, &scene](double s, double /*density*/, const char** cause) {
           return trapping_step(config_, scene.plasma, s, cause);
         }});
  }

  void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& sizes) override {
    sizes.modules.get<kernels::trapping::Settings>();
    ++sizes.moving_beams;
  }

  void load(const Scene& /*scene*/, state::Problem& problem) override {
    state::Beam beam;
    beam.name = beam_name;
    beam.grows = true;
    beam.least_gamma =
        *config_.plasma.modules.get<TrappingConfig>().energy_min / constants::electron_rest_energy;
    // A slab's plasma is as deep as its driver.
    const auto driver = std::find_if(problem.beams.begin(), problem.beams.end(),
                                     [](const state::Beam& other) { return !other.test; });
    beam.depth = driver != problem.beams.end() ? driver->depth : 1;
    problem.beams.push_back(beam);
  }

private:
  const input::Config& config_;
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return config.plasma.modules.get<TrappingConfig>().on ? std::make_unique<Loader>(config)
                                                        : nullptr;
}

} // namespace aqwake::physics::trapping
