#include "trapping.hpp"

#include <algorithm>
#include <limits>

namespace aqwake::setup {
namespace {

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

} // namespace

void check_trapping(const input::Config& config) {
  if (!config.plasma.trapping) {
    return;
  }
  if (config.model.approximation == input::Approximation::qsa) {
    throw config.error("plasma.trapping",
                       "trapping needs the wake's phase velocity, which QSA does not know; set "
                       "model.approximation = \"aqsa\", or plasma.trapping = false");
  }
  if (config.model.scheme == input::Scheme::paper) {
    throw config.error("plasma.trapping",
                       "the paper's scheme does not conserve the charge that is handed over; set "
                       "model.scheme = \"conservative\", or plasma.trapping = false");
  }
}

state::Beam trapped_beam(const state::Problem& problem) {
  state::Beam beam;
  beam.name = "trapped";
  beam.trapped = true;
  // A slab's plasma is as deep as its driver.
  const auto driver = std::find_if(problem.beams.begin(), problem.beams.end(),
                                   [](const state::Beam& other) { return !other.test; });
  beam.depth = driver != problem.beams.end() ? driver->depth : 1;
  return beam;
}

double trapping_step(const input::Config& config, const Scene& scene, double s,
                     const char** cause) {
  const PlasmaSurvey& plasma = scene.plasma;
  // Either side counts, so that the limit holds between two corners where the gas is zero.
  const auto gas_at = [&](double there) {
    return plasma.density().gas(std::clamp(there, config.propagation.start, config.propagation.end),
                                0) > 0;
  };
  const bool in_gas = config.plasma.gas && (gas_at(s - plasma.skin_depth()) || gas_at(s) ||
                                            gas_at(s + plasma.skin_depth()));
  if (!config.plasma.trapping || !(in_gas || on_down_ramp(config, plasma, s))) {
    return std::numeric_limits<double>::infinity();
  }
  if (cause != nullptr) {
    *cause = in_gas ? "trapping from the gas" : "trapping on the down-ramp";
  }
  // Down to a quarter of the peak, below which the wake is that of a ramp's foot.
  // A down-ramp traps in bursts that their own load ends, and longer steps overshoot them.
  return (in_gas ? 1 : 0.5) /
         constants::plasma_wavenumber(std::max(plasma.along(s), plasma.peak() / 4));
}

} // namespace aqwake::setup
