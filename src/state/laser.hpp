#pragma once

#include <complex>
#include <functional>
#include <string>
#include <vector>

namespace aqwake::state {

/// A pulse that the grid resolves, in planar geometry and plasma units.
struct Laser {
  std::string name;
  double wavenumber = 1;
  double zeta = 0, length = 1; ///< its centre and 1/e half-length in field at the start
  double x = 0, angle = 0;     ///< its axis passes through x at the focus with this slope
  double focus = 0;

  /// Each adds one layer of the pulse at the first step to an array over the grid's nodes, and is
  /// empty if the pulse lacks that polarisation. In the plane it is B_y, which equals E_x to
  /// lowest order; out of the plane the vector potential A_y, with E_y = ∂ξ A_y. Model::
  /// out_of_plane must be on for the latter. Both vanish at the window's front, and B_y has no
  /// mean along ζ.
  std::function<void(int layer, double* by)> add_in_plane;
  std::function<void(int layer, double* ay)> add_out_of_plane;

  double axis_at(double s) const { return x + angle * (s - focus); }
};

/// A pulse as the envelope â of its vector potential Re(â·exp(i k₀ξ)), in either geometry and
/// model. The plasma feels the sum of |â|²/2 over all envelopes, which do not interfere.
struct Envelope {
  std::string name;
  double wavenumber = 1;
  /// A circular pulse's â is √2 times the amplitude of each of its two components.
  bool circular = false;
  double x = 0, angle = 0, focus = 0; ///< its axis, as for Laser; zero in a cylinder
  /// Sets one layer of â at the first step, on the grid's nodes.
  std::function<void(int layer, std::complex<double>* a)> fill;

  double axis_at(double s) const { return x + angle * (s - focus); }
};

} // namespace aqwake::state
