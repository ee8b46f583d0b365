#pragma once

#include "setup/scene/scene.hpp"

#include <limits>
#include <string>

namespace aqwake::setup {

/// The longest step, in metres, that follows some change of the fields.
struct StepLimit {
  double ds = std::numeric_limits<double>::infinity();
  std::string reason;                 ///< "the betatron period of beam witness"
  std::string most_steps_reason = {}; ///< likewise, for what asks for the most steps over the run
};

/// What a pulse's diffraction and dispersion allow where the plasma has this density.
double pulse_step(const Pulse& pulse, double density, const char** cause = nullptr);

/// The longest step along s that follows the changes of the density; constant between two points
/// that have the same value, and empty if nothing changes.
input::Profile density_steps(const input::Config& config, const PlasmaSurvey& plasma);

/// The longest fixed step that suits the whole run. Warns if the deck's is far longer.
StepLimit advise_step(input::Config& config, const Scene& scene);

/// The automatic step along the run, as straight lines between points at rising positions.
input::Profile automatic_steps(const input::Config& config, const Scene& scene);

/// The light front's error at the window's back, where a step moves the wake's phase by `phase`
/// and the window is so many steps long: that of its differences, and of its interpolation.
inline double light_front_error(double phase, double steps) {
  return phase * phase * phase * (steps / 24 + 1.0 / 16);
}

} // namespace aqwake::setup
