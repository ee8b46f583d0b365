#pragma once

#include "kernels/geometry/light_moments.hpp"

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace aqwake::physics::resolved_laser {

/// A pulse that the grid resolves, in plasma units.
struct Laser {
  std::string name;
  double wavenumber = 1;
  double zeta = 0, length = 1; ///< its centre and 1/e half-length in field at the start
  kernels::PulseAxis axis;
  int first_plane = 0, last_plane = 0;
  int first_sweep = 0; ///< which takes it as it is given

  /// Each adds one layer of the pulse at its start to an array over the grid's nodes, and is
  /// empty if the pulse lacks that polarisation. In the plane it is B_y, which equals E_x to
  /// lowest order; out of the plane the vector potential A_y, with E_y = ∂ξ A_y. Model::
  /// out_of_plane must be on for the latter. Both vanish at the window's front, and B_y has no
  /// mean along ζ. In a volume they are E_x and E_y, each on the edges after the nodes.
  std::function<void(int layer, double* by)> add_in_plane;
  std::function<void(int layer, double* ay)> add_out_of_plane;
};

/// In Problem::modules.
using Lasers = std::vector<Laser>;

/// In StepReport::modules. Layers count from 0, and the last index is E_x or E_y.
struct Report {
  std::vector<std::array<kernels::LightMoments, 2>> moments; ///< of E²
  std::vector<std::vector<std::array<double, 2>>> on_axis;   ///< `[laser][layer]`, on its own axis
  int plane = 0;
};

} // namespace aqwake::physics::resolved_laser
