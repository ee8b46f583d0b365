#pragma once

#include "kernels/beams/beam_motion.hpp"
#include "kernels/beams/beam_pool.hpp"
#include "summary.hpp"

namespace aqwake::kernels::volume {

/// Beams deposit their own transverse current. What it fails to conserve of their charge from step
/// to step is stray charge, as that of the jets is.

struct ClearBeamSources : RowKernel {
  static constexpr Phase phase = Phase::beams;
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    for (int slot = 0; lane.has_beams() && slot < block_layers; ++slot) {
      clear_pairs(worker, &lane.own.beam_sources(lane.id, slot, lane.start_of(i)),
                  lane.mesh.y.cells);
    }
  }
};

KOKKOS_INLINE_FUNCTION bool lies_in_block(const Lane& lane, const RigidBeam& beam) {
  return beam.present.holds(lane.step.index) && beam.first_layer < lane.layer + block_layers &&
         beam.first_layer + beam.layers > lane.layer;
}

/// As kernels::deposit_particles, for all layers of a block.
struct DepositBeams : LaneKernel<Phase::beams> {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int /*item*/) const {
    const BeamArrays& beams = lane.all.beams;
    open_spans(worker, lane);
    if (lane.step.in_drift) {
      count_profiles(worker, lane);
    }
    if (lane.step.coasts) {
      return;
    }
    bool present = lane.all.physics.traced_beam;
    for (int beam = 0; beam < beams.moving.count(); ++beam) {
      const PoolSpan span = beams.spans(lane.id, beam);
      if (span.end > span.begin && beams.moving(beam).pushed.holds(lane.step.index)) {
        deposit(worker, lane, beam);
        present = true;
      }
    }
    for (int k = 0; k < beams.rigid.count(); ++k) {
      present = present || lies_in_block(lane, beams.rigid(k));
    }
    if (worker.rank() == 0) {
      beams.present(lane.id) = int{present};
    }
  }

private:
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void deposit(const Worker& worker, const Lane& lane,
                                                  int beam) {
    constexpr int width = beam_batch_width<Worker>;
    const BeamArrays& beams = lane.all.beams;
    const PoolSpan span = beams.spans(lane.id, beam);
    const double per_h = 1 / lane.h, tilt = lane.all.physics.tilt,
                 unit = beams.moving(beam).charge_in(lane.step.index) * per_h / lane.mesh.images;
    for (int next = span.begin + worker.rank(); next < span.end;) {
      double x[width], y[width];
      int places[width] = {}, count = 0;
      for (; count < width && next < span.end; next += worker.size()) {
        const BeamParticle& p = beams.pool(next);
        x[count] = p.x;
        y[count] = p.y;
        places[count] = next;
        const bool inside = std::fabs(p.x) < lane.mesh.x.wall && std::fabs(p.y) < lane.mesh.y.wall;
        count += int{inside && (stands_at(p, lane.step.s) || p.flight == Flight::waiting)};
      }
      DepositShapes<double, width> shapes{};
      shapes.locate(lane.mesh, count, x, y);
      for (int i = 0; i < count; ++i) {
        const BeamParticle& p = beams.pool(places[i]);
        const Rates rates = momentum_of(p).rates();
        const int layer = layer_of(p.zeta, per_h);
        const double jz = unit * p.weight / (1 + tilt * rates.slip), across = jz * rates.per_pz;
        if (!lane.step.in_drift && is_counted(p, p.gamma, beams.moving(beam).least_gamma)) {
          Worker::add(beams.profiles(lane.id, beam, layer), p.weight);
        }
        shapes.template deposit<Worker>(
            i, &lane.own.beam_sources(lane.id, layer - lane.layer, lane.start_of(0)),
            jz * rates.slip, jz * (1 + 0.5 * rates.slip), 0, across * p.px, across * p.py);
      }
    }
  }
};

/// The source of E_z holds twice the beams' ∂s(ρ + j_z)/2, as a difference between steps. At first
/// order that would drain the energy of a beam that swings by its own size in a step, and QSA lacks
/// it. So there it is replaced by what continuity gives, −div j − ∂ζ(ρ − j_z).
struct CorrectBeamSource : RowKernel {
  static constexpr Phase phase = Phase::beams;
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    const Mesh& mesh = lane.mesh;
    const Step& step = lane.step;
    const double twice = step.per_lag * (step.s - step.s_before) < 1 + 1e-6 ? 2 : 0,
                 per_h = 1 / lane.h;
    const int ny = mesh.y.cells, stride = mesh.stride;
    float* past = lane.all.physics.tilt > 0 ? &lane.own.beam_flow(lane.slab_layer(), i * ny)
                                            : lane.past(Kept::flow, i).last;
    double *ez = lane.row(Work::ez, i), *charge1 = lane.row(Carried::beam_charge1, i);
    const auto correct = [&](int j, double flow, double charge, double outflow) {
      ez[j] -= twice * (step.per_lag * (flow - past[j]) + per_h * (charge - charge1[j]) + outflow);
      past[j] = static_cast<float>(flow);
      charge1[j] = charge;
    };
    if (!lane.has_beams()) {
      worker.each(ny, [&](int j) { correct(j, 0, 0, 0); });
      return;
    }
    const Pair<double>* beams = &lane.own.beam_sources(lane.id, lane.slot, lane.start_of(i));
    const double *per_cell_x = mesh.x[AxisRow::per_cell] + i,
                 *per_cell_y = mesh.y[AxisRow::per_cell];
    const double per_dual = mesh.x[AxisRow::per_dual][i], *per_dual_y = mesh.y[AxisRow::per_dual];
    worker.each(ny, [&](int j) {
      const double per_area = per_dual * per_dual_y[j];
      const double in_x = beams[j].edge[Source::j] * per_cell_x[0] -
                          beams[j - stride].edge[Source::j] * per_cell_x[-1];
      const double in_y = beams[j].node[Source::j] * per_cell_y[j] -
                          beams[j - 1].node[Source::j] * per_cell_y[j - 1];
      correct(j, per_area * beams[j].node[Source::flow], per_area * beams[j].node[Source::charge],
              per_area * (in_x + in_y));
    });
  }
};

/// Adds the rigid beams, and records the layer before the block.
struct OpenBlock : RowKernel {
  static constexpr Phase phase = Phase::beams;
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    for (int k = 0; k < lane.all.beams.rigid.count(); ++k) {
      const RigidBeam& beam = lane.all.beams.rigid(k);
      const int row = i + lane.mesh.first_node[0] - beam.first_node;
      if (lies_in_block(lane, beam) && row >= 0 && row + 1 < beam.nodes) {
        add(worker, lane, beam, i, row);
      }
    }
    if (lane.records()) {
      record_row(worker, lane, i, 0);
    }
  }

private:
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void add(const Worker& worker, const Lane& lane,
                                              const RigidBeam& beam, int i, int row) {
    const Mesh& mesh = lane.mesh;
    const std::size_t section = std::size_t(beam.nodes) * beam.nodes_y;
    const double* values = &lane.all.beams.rigid_jz(beam.offset);
    const double x = mesh.x[AxisRow::position][i] - beam.centre[0];
    const double cell = mesh.x[AxisRow::cell][i], dual = mesh.x[AxisRow::dual][i];
    const int end = at_most(beam.first_layer + beam.layers, last_layer_of_block(lane) + 1);
    const int hidden = at_least(mesh.first_node[1] - beam.first_node_y, 0);
    worker.sync();
    for (int layer = at_least(beam.first_layer, lane.layer); layer < end; ++layer) {
      const int n = layer - beam.first_layer;
      const double scale = beam.one_section ? values[section + n] : 1;
      const double* jz =
          values + (beam.one_section ? 0 : n * section) + std::size_t(row) * beam.nodes_y + hidden;
      Pair<double>* pairs = &lane.own.beam_sources(lane.id, layer - lane.layer, lane.start_of(i));
      worker.each(beam.nodes_y - hidden - 1, [&](int l) {
        const int j = beam.first_node_y + hidden - mesh.first_node[1] + l;
        const double y = mesh.y[AxisRow::position][j] - beam.centre[1],
                     turning = 0.5 * scale * beam.rotation;
        pairs[j].node[Source::flow] += scale * dual * mesh.y[AxisRow::dual][j] * jz[l];
        pairs[j].edge[Source::j] -=
            turning * y * cell * mesh.y[AxisRow::dual][j] * (jz[l] + jz[l + beam.nodes_y]);
        pairs[j].node[Source::j] +=
            turning * x * dual * mesh.y[AxisRow::cell][j] * (jz[l] + jz[l + 1]);
      });
    }
  }
};

} // namespace aqwake::kernels::volume
