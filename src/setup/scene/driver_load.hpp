#pragma once

#include "scene.hpp"

#include <optional>

namespace aqwake::setup {

/// The field that slows a bunch in its own wake, at its strongest, in the plasma units of
/// `density`. It joins the linear and the blow-out limits, and is good to some 30%.
double own_deceleration(const BeamSource& beam, Geometry geometry, double density);

/// Whether a beam lies behind a driver that is strong enough to blow the plasma out. Its size then
/// hardly matters to the fields, unless the ions move.
bool rides_in_bubble(const BeamSource& beam, const input::Config& config, const Scene& scene,
                     double s);

/// Foresees the energy that a leading driver gives to its wake. A beam behind another driver may as
/// well gain energy, so it counts as keeping what it has.
class Depletion {
public:
  Depletion(const BeamSource& beam, const input::Config& config, const Scene& scene);

  /// The share of their energy that the most decelerated particles still have at `s`.
  double left_at(double s) const;
  /// Where they have none, if that is within the run.
  std::optional<double> spent_at() const;

private:
  input::Profile left_;
};

} // namespace aqwake::setup
