#pragma once

#include "jet_order.hpp"
#include "kernels/core/workspace.hpp"
#include "solver/pipeline/slab.hpp"

namespace aqwake::solver {

/// How a launch shape wants the work divided.
struct Division {
  int lanes = 1;
  int parts = 1;             ///< of each family's jets, at most
  bool shared_grids = false; ///< a family's parts deposit on one grid, atomically
};

/// The workspace of one slab, ready for the first step but for the beams' pool.
kernels::Workspace allocate_workspace(const state::Problem& problem, const JetOrder& order,
                                      const Slab& slab, const Division& division);

/// Whether a run with this physics keeps that memory.
bool keeps(const kernels::Physics& physics, kernels::Memory memory);

/// The numbers in a row over the nodes, margins included.
int row_stride(int nodes);

} // namespace aqwake::solver
