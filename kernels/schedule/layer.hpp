#pragma once

#include "kernels/fields/currents.hpp"
#include "kernels/fields/out_of_plane_fields.hpp"
#include "kernels/fields/paper_fields.hpp"
#include "kernels/fields/record_layer.hpp"
#include "kernels/physics/envelope.hpp"
#include "kernels/physics/ionisation.hpp"
#include "kernels/physics/trapping.hpp"

/// The field stages of one layer. A launch shape puts pushes and tridiagonal solves between them:
///
///     [assemble and solve envelopes], open,
///     { push, assemble, solve, finish } for each pass, the paper's third push, close
namespace aqwake::kernels {

KOKKOS_INLINE_FUNCTION int passes(const Physics& physics) { return physics.paper ? 2 : 1; }

/// Calls `solve(System)` for each system that `assemble_layer` sets up.
template <class Solve>
KOKKOS_INLINE_FUNCTION void for_each_system(const Physics& physics, const Solve& solve) {
  solve(light::in_plane().system);
  if (physics.third) {
    solve(light::out_of_plane().system);
  }
  if (physics.paper) {
    solve(System{Table::scalar_below, Row::z_diagonal, Row::z_solution});
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void mirror_forces(const Worker& worker, const Lane& lane) {
  worker.sync();
  if (!lane.planar() && worker.rank() == 0) {
    for (int plane = 0; plane < (lane.all.physics.third ? 2 : 1); ++plane) {
      mirror_at_axis(lane.forces(plane));
    }
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void open_layer(const Worker& worker, const Lane& lane) {
  const Physics& physics = lane.all.physics;
  physics.paper ? paper::predict(worker, lane) : conservative::predict(worker, lane);
  if (physics.third) {
    out_of_plane::predict(worker, lane);
  }
  mirror_forces(worker, lane);
  if (physics.envelope) {
    envelope::finish(worker, lane);
  }
  if (lane.all.gas_levels.extent(0) > 0) {
    ionise_nodes(worker, lane);
    feed_jets(worker, lane);
  }
  if (physics.changing_beams) {
    find_beam_current(worker, lane);
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void assemble_layer(const Worker& worker, const Lane& lane, bool last_pass) {
  const Physics& physics = lane.all.physics;
  collect_currents(worker, lane);
  physics.paper ? paper::assemble(worker, lane) : conservative::assemble(worker, lane);
  if (physics.third) {
    out_of_plane::assemble(worker, lane);
  }
  if (lane.starts_light()) {
    light::take_out_pulse(worker, lane, light::in_plane());
    light::take_out_quiver(worker, lane, last_pass);
    if (physics.third) {
      light::take_out_pulse(worker, lane, light::out_of_plane());
    }
  }
  worker.sync();
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void finish_layer(const Worker& worker, const Lane& lane, bool last_pass) {
  const Physics& physics = lane.all.physics;
  if (lane.starts_light()) {
    light::put_back_pulse(worker, lane, light::in_plane(), last_pass);
    if (physics.third) {
      light::put_back_pulse(worker, lane, light::out_of_plane(), last_pass);
    }
  }
  physics.paper ? paper::finish(worker, lane, last_pass) : conservative::finish(worker, lane);
  if (physics.third) {
    out_of_plane::finish(worker, lane, last_pass);
  }
  if (physics.paper) {
    mirror_forces(worker, lane);
  }
  worker.sync();
}

/// Whether anything reads this block's record.
KOKKOS_INLINE_FUNCTION bool keeps_record(const Lane& lane) {
  return lane.step.show_fields || lane.all.physics.trapping ||
         (lane.all.beams.extent(0) > 0 && lane.all.beams_present(lane.id) != 0);
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void close_layer(const Worker& worker, const Lane& lane) {
  summarise_layer(worker, lane);
  if (lane.all.physics.envelope && lane.all.beams.extent(0) > 0) {
    envelope::find_gradient(worker, lane);
  }
  if (keeps_record(lane)) {
    record_fields(worker, lane, lane.slot + 1);
  }
  if (lane.step.output) {
    record_paths(worker, lane);
  }
  if (lane.all.physics.trapping) {
    trap_jets(worker, lane);
  }
  worker.sync();
}

} // namespace aqwake::kernels
