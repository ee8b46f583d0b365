#pragma once

namespace aqwake::kernels {

/// One position of the s-loop with the weights of its ∂s terms, in plasma units.
///
/// ∂s f is (f − f̄)·per_lag, where f̄ is a running mean over earlier steps. Only the mixed
/// derivative of a wave equation uses the step itself. Both weights are zero in a quasistatic
/// sweep.
struct Step {
  int index = 0;
  double s = 0;
  double s_before = 0; ///< equals s on the first step
  double s_next = 0;   ///< equals s on the last step
  double per_lag = 0;
  double per_ds = 0;
  double theta = 1; ///< implicitness of the wave equations
  double blend = 1; ///< f̄ += blend·(f − f̄) after this step
  double next_per_ds = 0;
  double next_theta = 1;

  double density = 0;      ///< on the axis
  double peak_density = 0; ///< largest at any x between s and s_next; it bounds the focusing force

  bool output = false;         ///< a position that the user asked for, or the last
  bool show_fields = false;    ///< the observer gets this step's fields
  bool show_particles = false; ///< and its beam particles
};

} // namespace aqwake::kernels
