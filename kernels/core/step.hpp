#pragma once

namespace aqwake::kernels {

/// One position of the s-loop with the weights of its ∂s terms, in plasma units.
///
/// ∂s f is (f − f̄)·per_lag, where f̄ is a combination of earlier steps. After this step
///
///     f̄ += blend·(f − f̄) + lead·(f − f at the step before)
///
/// A blend below one makes it a running mean, and a lead makes the difference of second order.
/// Wave equations have weights of their own. All are zero in a quasistatic sweep.
struct Step {
  int index = 0;
  double s = 0;
  double s_before = 0; ///< equals s on the first step
  double s_next = 0;   ///< equals s on the last step
  double per_lag = 0;
  double per_ds = 0;
  double theta = 1; ///< implicitness of the wave equations
  double blend = 1;
  double lead = 0;
  double next_per_ds = 0;
  double next_theta = 1;
  /// The z on which the fields' light was last given, if that is not the first plane.
  double light_start = -1e300;
  bool light_changes = false; ///< on a plane: a laser or its wake is coming or going

  double density = 0;      ///< on the axis
  double peak_density = 0; ///< largest at any x between s and s_next; it bounds the focusing force

  /// In a tilted run: the planes of z that beam particles can reach on the way to the next step.
  int first_plane = 0, end_plane = 0;
  bool keeps_last = false; ///< this step or the next has a lead

  /// Whether a length along s resolves a plasma period here.
  constexpr bool resolves(double length) const {
    return length * length * peak_density < 1.5 * 1.5;
  }

  /// In a long drift through vacuum, beams may be wider than the walls and still count. Where their
  /// own fields do not matter either, the step *coasts*: it solves no fields.
  bool in_drift = false, coasts = false;
  bool forgets = false; ///< it starts anew after steps that coast, so the history is stale

  bool output = false;         ///< a position that the user asked for, or the last
  bool show_fields = false;    ///< the observer gets this step's fields
  bool show_particles = false; ///< and its beam particles
};

} // namespace aqwake::kernels
