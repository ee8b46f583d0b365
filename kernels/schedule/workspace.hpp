#pragma once

#include "kernels/physics/modules.hpp"
#include "kernels/solvers/cyclic_reduction.hpp"
#include "schedule.hpp"

namespace aqwake::kernels {

/// The handles of all arrays. Constructing it declares them. Kernels read a copy in device memory.
struct Workspace : ArrayGroup {
  explicit Workspace(Registry& registry) : ArrayGroup(registry), core(registry), modules(registry) {
    core.node_fields = registry.add_node_field_block();
  }

  std::vector<Task> schedule(bool moving_beams) const {
    return block_schedule(core.physics, modules.has_early_fields(), modules.moves_particles(),
                          moving_beams);
  }

  CoreArrays core;
  Modules modules;
  Array<Task> tasks = shared("tasks", schedule(sizes().moving_beams > 0).size());
  /// Lane, row: room for a team's cyclic reduction, of a real or a complex equation.
  Array<ReducedRow<Kokkos::complex<double>>, 2> reduction = scratch("reduction", 2 * sizes().nodes);
};

} // namespace aqwake::kernels
