#pragma once

#include "state/problem.hpp"

#include <string>

namespace aqwake::diagnostics {

/// Turns plasma units into those of the tables and pictures.
class OutputUnits {
public:
  explicit OutputUnits(const state::Problem& problem);

  double um(double length) const { return length * units_.length * 1e6; }
  /// A position on the grid or the schedule, without the round-off of the trip through 1/k_p.
  double position_um(double length) const;
  double xi_um(double zeta) const { return position_um(-zeta); }
  double per_cm3(double density) const;
  double gv_per_m(double field) const { return field * units_.electric_field * 1e-9; }
  /// "s = 135 µm", for pictures.
  std::string caption(double s) const;

  /// The extent in y that the plasma's totals refer to, in 1/k_p. In planar geometry it is that of
  /// the first beam that drives a wake, or else one; cylindrical totals need none, so it is one.
  double depth() const { return depth_; }
  double joule(double energy) const { return energy * depth_ * units_.energy; }
  /// The magnitude of the charge of plasma electrons of this weight.
  double plasma_pico_coulomb(double weight) const { return weight * depth_ * units_.charge * 1e12; }

private:
  state::Units units_;
  double depth_ = 1;
};

/// The same for the quantities of one beam.
class BeamUnits : public OutputUnits {
public:
  BeamUnits(const state::Problem& problem, const state::Beam& beam);

  double real_particles(double weight) const { return weight * particles_; }
  /// Magnitudes.
  double pico_coulomb(double weight) const;
  double kilo_ampere(double weight_per_length) const;
  double mev(double gamma) const;
  /// Of Σ weight·γ.
  double total_joule(double weighted_gamma) const;

  /// Of one real particle, in SI.
  double charge() const { return charge_; }
  double mass() const { return mass_; }
  double momentum(double p) const;

private:
  double particles_, length_, charge_, mass_;
};

} // namespace aqwake::diagnostics
