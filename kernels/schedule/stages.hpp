#pragma once

#include "kernels/beams/deposit_beams.hpp"
#include "kernels/core/module.hpp"
#include "kernels/fields/audit_layer.hpp"
#include "kernels/fields/currents.hpp"
#include "kernels/fields/out_of_plane_fields.hpp"
#include "kernels/fields/paper_fields.hpp"
#include "kernels/fields/record_layer.hpp"
#include "kernels/fields/undisturbed_plasma.hpp"
#include "schedule.hpp"

/// The stages that work on a lane's nodes, with the hooks at which they call the modules.
namespace aqwake::kernels {

/// The last block may be short, and a lane that coasts only counts its beams and pushes them.
KOKKOS_INLINE_FUNCTION bool takes_part(const Lane& lane, Stage stage) {
  return lane.in_window() &&
         (!lane.step.coasts || stage == Stage::open_block || stage == Stage::push_beams);
}

template <class Worker, class Modules>
class NodeStages {
public:
  KOKKOS_INLINE_FUNCTION NodeStages(const Worker& worker, const Modules& modules, const Lane& lane)
      : worker_(worker), modules_(modules), lane_(lane), physics_(lane.all.physics) {}

  /// All threads of the worker have finished the task when it returns.
  KOKKOS_INLINE_FUNCTION void run(const Task& task) const {
    switch (task.stage) {
    case Stage::open_block:
      open_block();
      break;
    case Stage::assemble_early:
      modules_.each([&](const auto& module) { module.assemble_early(worker_, lane_); });
      break;
    case Stage::open_layer:
      open_layer();
      break;
    case Stage::assemble_layer:
      assemble_layer(task.last_pass);
      break;
    case Stage::finish_layer:
      finish_layer(task.last_pass);
      break;
    case Stage::close_layer:
      close_layer();
      break;
    case Stage::solve_early:
    case Stage::solve_layer:
    case Stage::move_particles:
    case Stage::push_jets:
    case Stage::push_beams:
      break; // these have other domains
    }
    worker_.sync();
  }

private:
  KOKKOS_INLINE_FUNCTION void open_block() const {
    open_spans(worker_, lane_);
    if (lane_.step.in_drift) {
      count_profiles(worker_, lane_);
    }
    if (lane_.step.coasts) {
      return;
    }
    switch (physics_.geometry) {
    case Geometry::cylindrical:
      deposit_beams<Geometry::cylindrical>(worker_, lane_);
      break;
    case Geometry::planar:
      deposit_beams<Geometry::planar>(worker_, lane_);
      break;
    case Geometry::cartesian:
      break; // see kernels/volume
    }
    record(0);
  }

  KOKKOS_INLINE_FUNCTION void open_layer() const {
    if (physics_.tilt > 0) {
      carry_undisturbed(worker_, lane_);
    }
    physics_.paper ? paper::predict(worker_, lane_) : conservative::predict(worker_, lane_);
    if (physics_.out_of_plane) {
      out_of_plane::predict(worker_, lane_);
    }
    mirror_forces();
    modules_.each([&](const auto& module) { module.open_layer(worker_, lane_, modules_); });
    if (physics_.changing_beams) {
      find_beam_current(worker_, lane_);
    }
  }

  KOKKOS_INLINE_FUNCTION void assemble_layer(bool last_pass) const {
    if (physics_.tilt > 0) {
      keep_background(worker_, lane_);
    }
    collect_currents(worker_, lane_);
    physics_.paper ? paper::assemble(worker_, lane_) : conservative::assemble(worker_, lane_);
    if (physics_.out_of_plane) {
      out_of_plane::assemble(worker_, lane_);
    }
    modules_.each([&](const auto& module) { module.adjust_sources(worker_, lane_, last_pass); });
  }

  KOKKOS_INLINE_FUNCTION void finish_layer(bool last_pass) const {
    modules_.each([&](const auto& module) { module.adjust_solutions(worker_, lane_, last_pass); });
    physics_.paper ? paper::take_solutions(worker_, lane_) : conservative::finish(worker_, lane_);
    modules_.each([&](const auto& module) { module.adjust_ez(worker_, lane_, last_pass); });
    if (physics_.paper) {
      paper::finish(worker_, lane_, last_pass);
    }
    if (physics_.out_of_plane) {
      out_of_plane::take_solution(worker_, lane_);
      modules_.each([&](const auto& module) { module.adjust_v(worker_, lane_, last_pass); });
      out_of_plane::finish(worker_, lane_, last_pass);
    }
    if (physics_.paper) {
      mirror_forces();
    }
  }

  KOKKOS_INLINE_FUNCTION void close_layer() const {
    summarise_layer(worker_, lane_);
    audit_charge(worker_, lane_);
    audit_energy(worker_, lane_);
    modules_.each([&](const auto& module) { module.measure_layer(worker_, lane_); });
    record(lane_.slot + 1);
    if (lane_.step.output) {
      record_paths(worker_, lane_);
    }
    modules_.each([&](const auto& module) { module.close_layer(worker_, lane_); });
  }

  KOKKOS_INLINE_FUNCTION void mirror_forces() const {
    worker_.sync();
    if (lane_.has_axis() && worker_.rank() == 0) {
      mirror_at_axis(lane_[ForcePlane::in_plane]);
      if (physics_.out_of_plane) {
        mirror_at_axis(lane_[ForcePlane::out_of_plane]);
      }
    }
  }

  /// Only if something will read this block's record.
  KOKKOS_INLINE_FUNCTION void record(int slot) const {
    if (lane_.step.show_fields || physics_.always_record ||
        (lane_.all.beams.moving.count() > 0 && lane_.has_beams())) {
      record_fields(worker_, lane_, slot);
      modules_.each([&](const auto& module) { module.record_layer(worker_, lane_, slot); });
    }
  }

  const Worker& worker_;
  const Modules& modules_;
  const Lane& lane_;
  const Physics& physics_;
};

template <class Worker, class Modules>
KOKKOS_INLINE_FUNCTION void move_particles(const Worker& worker, const Modules& modules,
                                           const Lane& lane) {
  modules.each([&](const auto& module) { module.move_particles(worker, lane, modules); });
}

/// Gives the FieldEquations of a stage to `solver(lane, equation)`.
template <class Solver, class Modules>
KOKKOS_INLINE_FUNCTION void solve_equations(Solver& solver, const Modules& modules,
                                            const Lane& lane, Stage stage) {
  if (stage == Stage::solve_early) {
    modules.each([&](const auto& module) { module.solve_early(solver, lane); });
    return;
  }
  using Equation = FieldEquation<double>;
  const CoreArrays& all = lane.all;
  const WaveEquation wave(lane);
  const double* chi = lane[all.fields.chi];
  double shift = wave.shift();
  modules.each([&](const auto& module) { shift += module.extra_shift(lane); });
  solver(lane, Equation{Laplacian::free, chi, shift, lane[all.fields.wave]});
  if (corrections::cleans(all.physics)) {
    solver(lane, Equation{Laplacian::free, lane[all.corrections.zeros],
                          corrections::cleaning_shift(lane), lane[all.corrections.change]});
  }
  if (all.physics.out_of_plane) {
    solver(lane, Equation{Laplacian::pinned, chi, shift, lane[all.out_of_plane.a]});
  }
  if (all.physics.paper) {
    solver(lane, Equation{Laplacian::scalar, lane[all.paper.no_chi], wave.fully_implicit().shift(),
                          lane[all.paper.new_ez]});
  }
}

} // namespace aqwake::kernels
