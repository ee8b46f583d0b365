#pragma once

#include "geometry.hpp"

namespace aqwake::kernels {

/// Layers that a lane advances between two visits of the host. Block b holds the layers
/// 1 + b·block_layers and on; layer 0 is the undisturbed front.
inline constexpr int block_layers = 8;

/// The transverse grid as a map from position to node number, cheap enough for every jet:
///
///     cells from the axis = (|x| − squeeze·y²/(scale + y))/dx,   y = max(|x| − fine_width, 0)
///
/// Cells are dx wide up to `fine_width` and then widen smoothly towards dx/(1 − squeeze).
struct Mesh {
  int nodes = 0;     ///< both ends included
  int axis_node = 0; ///< the node at x = 0
  double per_dx = 1;
  double fine_width = 0;
  double squeeze = 0;
  double scale = 1;
  double wall = 0;     ///< axis to wall
  double jet_wall = 0; ///< jets turn back here, two cells short of the wall
  int layers = 0;      ///< the last layer's number
  double dzeta = 1;
};

} // namespace aqwake::kernels
