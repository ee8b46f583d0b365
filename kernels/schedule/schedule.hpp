#pragma once

#include "kernels/core/physics.hpp"
#include "kernels/geometry/mesh.hpp"
#include "kernels/jets/push_mode.hpp"

#include <cstdint>
#include <vector>

/// The one list of what a lane does in a block. Executors differ only in who runs each task, and in
/// how many they put into one launch.
namespace aqwake::kernels {

enum class Stage : std::uint8_t {
  open_block, ///< deposits the beams on all layers of the block
  assemble_early,
  solve_early,    ///< fields that the jets need before they move
  open_layer,     ///< sets the forces on the jets
  move_particles, ///< those that modules keep in the plasma
  push_jets,
  assemble_layer, ///< collects the currents and sets up the wake's equations
  solve_layer,
  finish_layer, ///< derives all fields from the solutions
  close_layer,  ///< measures and records them
  push_beams
};

/// What a stage loops over, which decides how it can be spread over threads.
enum class Domain { nodes, equations, jets, plasma_particles, beam_particles };

constexpr Domain domain_of(Stage stage) {
  switch (stage) {
  case Stage::solve_early:
  case Stage::solve_layer:
    return Domain::equations;
  case Stage::push_jets:
    return Domain::jets;
  case Stage::move_particles:
    return Domain::plasma_particles;
  case Stage::push_beams:
    return Domain::beam_particles;
  case Stage::open_block:
  case Stage::assemble_early:
  case Stage::open_layer:
  case Stage::assemble_layer:
  case Stage::finish_layer:
  case Stage::close_layer:
    break;
  }
  return Domain::nodes;
}

struct Task {
  Stage stage = Stage::open_block;
  int slot = 0; ///< the layer in the block; a task is left out where that is beyond the window
  bool last_pass = true;
  PushMode push = {};
};

inline std::vector<Task> block_schedule(const Physics& physics, bool early_fields,
                                        bool plasma_particles, bool moving_beams) {
  const int passes = physics.paper ? 2 : 1;
  std::vector<Task> tasks{{Stage::open_block}};
  for (int slot = 0; slot < block_layers; ++slot) {
    if (early_fields) {
      tasks.push_back({Stage::assemble_early, slot});
      tasks.push_back({Stage::solve_early, slot});
    }
    tasks.push_back({Stage::open_layer, slot});
    if (plasma_particles) {
      tasks.push_back({Stage::move_particles, slot});
    }
    for (int pass = 1; pass <= passes; ++pass) {
      const bool last = pass == passes;
      tasks.push_back({Stage::push_jets, slot, last, {!physics.paper, true}});
      tasks.push_back({Stage::assemble_layer, slot, last});
      tasks.push_back({Stage::solve_layer, slot, last});
      tasks.push_back({Stage::finish_layer, slot, last});
    }
    if (physics.paper) {
      tasks.push_back({Stage::push_jets, slot, true, {true, false}});
    }
    tasks.push_back({Stage::close_layer, slot});
  }
  if (moving_beams) {
    tasks.push_back({Stage::push_beams});
  }
  return tasks;
}

} // namespace aqwake::kernels
