#include "range.hpp"

#include "setup/common/wording.hpp"
#include "setup/scene/driver_load.hpp"
#include "step_limit.hpp"

#include <algorithm>
#include <cmath>

// The limits are those measured in docs/validation-stages.md. Lengths in them are in 1/k_p.
namespace aqwake::setup {
namespace {

constexpr double largest_ramp_error = 0.05;
/// Beyond this a difference in s says nothing about the derivative.
constexpr double largest_ramp_number = 1;
/// Of the peak density. The error is always large at the foot of a ramp, where the wake is not.
constexpr double foot = 0.25;
/// A wake of amplitude E breaks about this far over E behind its driver.
constexpr double breaking_length = 25;
/// Over shorter differences in s, the noise of a broken wave grows without bound.
constexpr double quiet_lag = 10;
constexpr double longest_paper_window = 20;

/// Why AQSA fails, under the key that can help.
struct Doubt {
  std::string key, text;
  double behind = 0; ///< how far behind the front it begins
};

// QSA is off by about the tilt of the wake's phase, ζ·(dk_p/ds)/k_p. AQSA removes that with a
// difference over ℓ, which leaves a share of a third of the phase that the ramp moves over ℓ.
// Errors are fractions of the wake at the peak density.
std::optional<Doubt> judge_ramps(const input::Config& config, const PlasmaSurvey& plasma,
                                 const std::vector<double>& positions, Advice& advice) {
  const double window = *config.grid.length;
  const double peak_kp = constants::plasma_wavenumber(plasma.run_peak());
  const bool light_front = config.model.scheme == input::Scheme::light_front;
  double worst_error = 0, worst_s = 0, reliable = window;
  bool step_bound = false;
  for (std::size_t m = 1; m < positions.size(); ++m) {
    const double s = positions[m];
    const double ds = s - positions[m - 1];
    const double lag = std::max(ds, *config.model.lag);
    const double here = plasma.along(s);
    const double before = plasma.along(std::max(s - lag, positions[0]));
    if (here == before || std::min(here, before) < foot * plasma.run_peak()) {
      continue;
    }
    const double kp = constants::plasma_wavenumber(here);
    const double number = window * std::abs(kp - constants::plasma_wavenumber(before));
    advice.ramp_number = std::max(advice.ramp_number, number);
    const double tilt = number / (peak_kp * lag);
    const double unbounded =
        light_front ? light_front_error(number, window / lag) : tilt * number / 3;
    if (const double error = std::min(unbounded, tilt); error > worst_error) {
      worst_error = error;
      worst_s = s;
      step_bound = ds > *config.model.lag;
      reliable =
          window * std::max(std::pow(largest_ramp_error / unbounded, light_front ? 0.25 : 0.5),
                            largest_ramp_error / tilt);
    }
  }
  if (worst_error <= largest_ramp_error && advice.ramp_number > largest_ramp_number) {
    return Doubt{"propagation.ds",
                 ": the density moves the wake's phase at the window's back by " +
                     number_text(advice.ramp_number) +
                     " rad within one step, so it is no better than QSA there; shorten the step "
                     "or the window, or use model.approximation = \"qsa\"",
                 window / advice.ramp_number};
  }
  if (worst_error <= largest_ramp_error) {
    return std::nullopt;
  }
  return Doubt{step_bound ? "propagation.ds" : "model.approximation",
               " near s = " + length_text(worst_s) +
                   ": the density changes so fast that the wake is good to " +
                   percent_text(largest_ramp_error) +
                   " only ahead of xi = " + length_text(-reliable) +
                   (step_bound ? "; shorten the step or the window" : "; shorten the window"),
               reliable};
}

std::optional<Doubt> judge_window(const input::Config& config, const Scene& scene,
                                  const std::vector<double>& positions) {
  const double peak = scene.plasma.run_peak();
  const double kp = constants::plasma_wavenumber(peak);
  // A few short steps, as at a jump or an output, leave the noise no time to grow.
  constexpr int enough_steps = 8;
  int short_steps = 0;
  for (std::size_t m = 1; m < positions.size() && short_steps < enough_steps; ++m) {
    const double lag = std::max(positions[m] - positions[m - 1], *config.model.lag);
    const bool dense = scene.plasma.along(positions[m]) >= foot * peak;
    short_steps = dense && kp * lag < quiet_lag ? short_steps + 1 : 0;
  }
  double breaks_at = -*config.grid.length;
  const auto drives = [&](double centre, double amplitude) {
    breaks_at = amplitude > 0 ? std::max(breaks_at, centre - breaking_length / (amplitude * kp))
                              : breaks_at;
  };
  for (const BeamSource& beam : scene.beams) {
    drives(beam.centre, beam.drives() ? wake_amplitude(beam, config.model.geometry, peak) : 0);
  }
  for (const Pulse& pulse : scene.pulses) {
    drives(pulse.xi, wake_amplitude(pulse, peak));
  }
  if (config.model.scheme == input::Scheme::light_front || short_steps < enough_steps ||
      breaks_at <= -*config.grid.length) {
    return std::nullopt;
  }
  return Doubt{"grid.length", " behind xi = " + length_text(breaks_at) +
                                  ": the wave has broken there, and short steps amplify its "
                                  "noise; shorten the window, raise model.lag to " +
                                  length_text(quiet_lag / kp) +
                                  ", or use model.approximation = \"qsa\""};
}

std::optional<Doubt> judge_scheme(const input::Config& config, const PlasmaSurvey& plasma) {
  const double longest = longest_paper_window / constants::plasma_wavenumber(plasma.run_peak());
  if (config.model.scheme != input::Scheme::paper || *config.grid.length <= longest) {
    return std::nullopt;
  }
  return Doubt{"model.scheme", ": the paper's scheme amplifies errors along a window longer than " +
                                   length_text(longest) +
                                   "; use \"light_front\", or shorten the window"};
}

} // namespace

void judge_range(input::Config& config, const Scene& scene, const std::vector<double>& positions,
                 Advice& advice) {
  if (scene.plasma.vacuum() || positions.size() < 2) {
    return;
  }
  double last_beam = 0;
  for (const BeamSource& beam : scene.beams) {
    last_beam = std::max(last_beam, -std::max(beam.centre - 2 * beam.sigma_xi, beam.tail));
  }
  const auto ramps = judge_ramps(config, scene.plasma, positions, advice);
  const auto window = judge_window(config, scene, positions);
  const auto scheme = judge_scheme(config, scene.plasma);
  advice.in_range = !ramps && !window && !scheme;
  if (config.model.approximation != input::Approximation::aqsa) {
    return;
  }
  const std::string words = "AQSA is out of its range";
  if (ramps && ramps->behind > last_beam) {
    config.warn(ramps->key, words + ramps->text);
  } else if (ramps) {
    config.doubt("range", ramps->key, words + ramps->text);
  }
  // The energy budget tells whether the noise does grow.
  if (window) {
    config.foresee(window->key, words + window->text);
  }
  if (scheme) {
    config.doubt("range", scheme->key, words + scheme->text);
  }
}

} // namespace aqwake::setup
