#pragma once

#include "kernels/geometry/geometry.hpp"

namespace aqwake::kernels {

/// What the core's equations include in a run, in plasma units.
struct Physics {
  Geometry geometry = Geometry::cylindrical;
  bool aqsa = true;   ///< keeps the ∂s terms; false is the quasistatic approximation
  bool paper = false; ///< the published scheme in place of the conservative one
  /// The light-front scheme: the conservative one, with a tilt and with the corrections of
  /// kernels/fields/corrections.hpp.
  bool light_front = false;
  /// α in s = z + αζ. It is ½ in that scheme, unless the run is quasistatic or a single sweep.
  double tilt = 0;
  double start = 0;          ///< the z of the first plane, on which lasers are given
  bool second_order = false; ///< some step takes ∂s from two earlier ones
  /// Carries the jets' p_y and the fields E_y, B_x, B_z (E_φ, B_r, B_z). It is needed for an
  /// external B_z, a temperature, light polarised in y, or a beam with a mean v_y or v_φ.
  bool out_of_plane = false;
  bool changing_beams = true; ///< some beam's current depends on s
  double external_bz = 0;
  double max_dz_dzeta = 35; ///< the cap on a jet's v_z/(1 − v_z)
  /// The largest betatron phase, in radians, that a beam particle advances in one sub-step.
  double substep_phase = 0.2;

  // What modules may ask of the core.
  bool ponderomotive = false; ///< jets and beams feel a potential Φ that a module provides
  bool beam_forces = false;   ///< a module adds a force on beam particles
  bool escorts = false;       ///< a module follows them one by one; see Escort
  bool fast_fields = false;   ///< the fields turn by a notable angle from layer to layer
  bool always_record = false; ///< a block's fields are recorded even if no beam is in it
  /// The last moving beam takes particles out of the plasma and is traced; see BeamTrace. Their
  /// currents conserve charge with differences of first order, so ∂s is then taken at that order.
  bool traced_beam = false;
  double current_smoothing = 0; ///< in local skin depths; see `find_beam_current`

  /// The z of the point ζ of a step.
  constexpr double z_at(double s, double zeta) const { return s - tilt * zeta; }
};

/// Calls `use` with the flag as a compile-time constant, for kernels that are templates on it.
template <class Use>
void with_flag(bool flag, const Use& use) {
  flag ? use(std::true_type{}) : use(std::false_type{});
}

} // namespace aqwake::kernels
