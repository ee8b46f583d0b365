#pragma once

#include "scene.hpp"

#include <optional>

namespace aqwake::setup {

/// The field that slows a bunch in its own wake, at its strongest, in the plasma units of
/// `density`. It joins the linear and the blow-out limits, and is good to some 30%.
double own_deceleration(const BeamSource& beam, Geometry geometry, double density);

/// The same from the beam's own current profile, in a cylinder. It is the mean over the tenth of
/// the charge that is slowed most.
double profile_deceleration(const BeamSource& beam, Geometry geometry, double density);

/// About the amplitude of the wake behind a driver, in the plasma units of `density`.
double wake_amplitude(const BeamSource& beam, Geometry geometry, double density);
double wake_amplitude(const Pulse& pulse, double density);

/// Whether a beam is so weak, and behind a driver so much stronger, that its own field only adds a
/// little to the wake that it rides.
bool is_passenger(const BeamSource& beam, const input::Config& config, const Scene& scene);

/// Whether a beam lies behind a driver that is strong enough to blow the plasma out. Its size then
/// hardly matters to the fields, unless the ions move.
bool rides_in_bubble(const BeamSource& beam, const input::Config& config, const Scene& scene,
                     double s);

/// Foresees a beam's energy. A leading driver loses it to its wake, and a bunch in the rear of the
/// first bucket gains it, here at a cautious rate. Any other counts as keeping what it has.
class EnergyForecast {
public:
  EnergyForecast(const BeamSource& beam, const input::Config& config, const Scene& scene,
                 std::int64_t rules);

  /// The energy of the slowest particles at `s`, over that at the start.
  double left_at(double s) const;
  /// Where they have none, if that is within the run.
  std::optional<double> spent_at() const;

private:
  input::Profile left_;
};

} // namespace aqwake::setup
