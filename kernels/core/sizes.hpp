#pragma once

#include "common/extensions.hpp"
#include "physics.hpp"

namespace aqwake::kernels {

/// All that the shapes of the arrays depend on. The counts are doubles so that the estimate for an
/// absurd deck does not overflow.
struct Sizes {
  Physics physics;
  double nodes = 0; ///< of a line; none in a volume
  /// Of a volume, along x and y: its cells, and the bins that lead from a position to its node.
  double cells[2] = {}, bins[2] = {};
  /// Whether a volume's plasma, or its reserve, changes its shape across along s.
  bool changing_section = false;
  double layers = 0;      ///< of the window
  double slab_layers = 0; ///< of this process, in whole blocks
  double lanes = 1;

  double jets = 0; ///< in whole tiles
  double jet_families = 1;
  double jet_parts = 1;
  double deposit_grids = 1;
  double tracked_jets = 0;

  double moving_beams = 0;
  double beam_particles = 0;  ///< in this process
  double planes = 0;          ///< of a tilted run
  double planes_per_step = 1; ///< that beams can reach in one step, at most
  double rigid_beams = 0;
  double rigid_values = 0; ///< of their currents on the grid

  bool has_lines() const { return !is_volume(physics.geometry); }
  double nodes_in_layer() const { return has_lines() ? nodes : (cells[0] + 1) * (cells[1] + 1); }

  Extensions modules; ///< the `Settings` of each module that is in use
};

} // namespace aqwake::kernels
