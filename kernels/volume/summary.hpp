#pragma once

#include "fields.hpp"
#include "jet_batch.hpp"
#include "kernels/fields/record_layer.hpp"

namespace aqwake::kernels::volume {

/// What finished layers leave for beams and observers.

/// Copies a row of the newest fields into the block's record.
template <class Worker>
KOKKOS_INLINE_FUNCTION void record_row(const Worker& worker, const Lane& lane, int i, int slot) {
  const double *wx = lane.row(Carried::w1, i), *wy = lane.row(Carried::w1, i, 1);
  const double *cx = lane.row(Carried::c1, i), *cy = lane.row(Carried::c1, i, 1);
  const double *ez = lane.row(Carried::ez1, i), *bz = lane.row(Carried::bz1, i);
  const double external = lane.all.physics.external_bz;
  Pair<double>* pairs = &lane.own.record(lane.id, slot, lane.start_of(i));
  worker.each(lane.mesh.y.cells, [&](int j) {
    Packed<double>(wx[j], wx[j] + cx[j], bz[j] + external, 0).store(pairs[j].edge);
    Packed<double>(wy[j], wy[j] + cy[j], ez[j], 0).store(pairs[j].node);
  });
}

struct CloseLayer : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    if (lane.records()) {
      record_row(worker, lane, i, lane.slot + 1);
    }
    sum_energy(worker, lane, i);
    sum_false_charge(worker, lane, i);
    if (i == 0) {
      follow_axis(worker, lane);
    }
  }

private:
  /// Fields carry their energy density less the Poynting flux: (W² + E_z² + B_z²)/2.
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void sum_energy(const Worker& worker, const Lane& lane,
                                                     int i) {
    const Mesh& mesh = lane.mesh;
    const int ny = mesh.y.cells;
    const double *wx = lane.row(Carried::w1, i), *wy = lane.row(Carried::w1, i, 1);
    const double *cx = lane.row(Carried::c1, i), *cy = lane.row(Carried::c1, i, 1);
    const double *ez = lane.row(Carried::ez1, i), *bz = lane.row(Carried::bz1, i);
    const double cell = mesh.x[AxisRow::cell][i], dual = mesh.x[AxisRow::dual][i],
                 rim = mesh.x[AxisRow::rim][i];
    const double *cell_y = mesh.y[AxisRow::cell], *dual_y = mesh.y[AxisRow::dual],
                 *rim_y = mesh.y[AxisRow::rim];
    const double poynting = worker.sum(ny, [&](int j) {
      return cell * dual_y[j] * (wx[j] + cx[j]) * cx[j] +
             dual * cell_y[j] * (wy[j] + cy[j]) * cy[j];
    });
    double work = 0, energy = 0, near_wall = 0;
    if (lane.has_beams()) {
      const Pair<double>* beams = &lane.own.beam_sources(lane.id, lane.slot, lane.start_of(i));
      work = worker.sum(ny, [&](int j) {
        return (beams[j].node[Source::flow] - 0.5 * beams[j].node[Source::charge]) * ez[j] +
               beams[j].edge[Source::j] * (wx[j] + cx[j]) +
               beams[j].node[Source::j] * (wy[j] + cy[j]);
      });
    }
    if (is_station(lane.layer, lane.all.mesh.layers)) {
      const auto carried = [&](int j) {
        return 0.5 * (dual_y[j] * (cell * wx[j] * wx[j] + dual * ez[j] * ez[j]) +
                      cell_y[j] * (dual * wy[j] * wy[j] + cell * bz[j] * bz[j]));
      };
      energy = worker.sum(ny, carried);
      near_wall = worker.sum(ny, [&](int j) { return at_least(rim, rim_y[j]) * carried(j); });
    }
    if (worker.rank() == 0) {
      FieldSums& sums = lane.own.row_sums(lane.id, lane.slot, i);
      sums.poynting = poynting;
      sums.beam_work = work;
      sums.energy = energy;
      sums.rim = near_wall;
    }
  }

  /// In squares about the centre; see kernels/fields/audit_layer.hpp.
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void sum_false_charge(const Worker& worker, const Lane& lane,
                                                           int i) {
    const Mesh& mesh = lane.mesh;
    const Differences d(mesh, i);
    const double *wx = lane.row(Carried::w1, i), *wy = lane.row(Carried::w1, i, 1),
                 *charge = lane.row(Carried::charge, i);
    for (int radius = worker.rank(); radius < gauss_radii; radius += worker.size()) {
      const int reach = gauss_cells(radius);
      const bool crosses = i >= mesh.x.centre - reach && i <= mesh.x.centre + reach;
      const int first = at_least(mesh.y.centre - reach, 0),
                end = at_most(mesh.y.centre + reach + 1, mesh.y.cells);
      lane.own.row_sums(lane.id, lane.slot, i).false_charge[radius] =
          mesh.x[AxisRow::dual][i] * vector_sum<double>(crosses ? end - first : 0, [&](int l) {
            return mesh.y[AxisRow::dual][first + l] *
                   (d.div(wx, wy, first + l) - charge[first + l]);
          });
    }
  }

  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION static void follow_axis(const Worker& worker, const Lane& lane) {
    const Mesh& mesh = lane.mesh;
    if (worker.rank() == 0) {
      double ez = 0;
      for (int a = 0; a < 4; ++a) {
        const double* row = lane.row(Carried::ez1, mesh.x.first_at_zero + a) + mesh.y.first_at_zero;
        for (int b = 0; b < 4; ++b) {
          ez += mesh.x.at_zero[a] * mesh.y.at_zero[b] * row[b];
        }
      }
      lane.own.sums(lane.id, lane.layer).axis_ez = ez;
    }
    for (int k = worker.rank(); lane.step.output && k < lane.own.tracked.count();
         k += worker.size()) {
      Jet jet = jets_from(lane, lane.own.tracked(k)).get(0);
      jet.x += homes_from(lane, lane.own.tracked(k))(JetComponent::x, 0);
      lane.own.paths(lane.id, k, lane.layer) = path_point(jet, 0);
    }
  }
};

/// Adds up the rows and the parts of each layer of a block, in an order that no thread count
/// changes, and counts their mirror images.
struct SumLayers {
  static constexpr Phase phase = Phase::fields;
  template <class Worker>
  static int items(const Arrays& /*arrays*/) {
    return block_layers;
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int item) const {
    if (lane.layer + item > lane.all.mesh.layers) {
      return;
    }
    LayerSums& sums = lane.own.sums(lane.id, lane.layer + item);
    const FieldSums* rows = &lane.own.row_sums(lane.id, item, 0);
    const auto over_rows = [&](double& total, const auto& term) {
      const double sum = worker.sum(lane.mesh.x.cells, [&](int i) { return term(rows[i]); });
      if (worker.rank() == 0) {
        total = lane.mesh.images * sum;
      }
    };
    over_rows(sums.fields.poynting, [](const FieldSums& row) { return row.poynting; });
    over_rows(sums.fields.beam_work, [](const FieldSums& row) { return row.beam_work; });
    over_rows(sums.fields.energy, [](const FieldSums& row) { return row.energy; });
    over_rows(sums.fields.rim, [](const FieldSums& row) { return row.rim; });
    for (int radius = 0; radius < gauss_radii; ++radius) {
      over_rows(sums.fields.false_charge[radius],
                [radius](const FieldSums& row) { return row.false_charge[radius]; });
    }
    if (worker.rank() > 0) {
      return;
    }
    JetSums all;
    const double images = lane.mesh.images;
    for (int part = 0; part < lane.own.parts.count(); ++part) {
      JetSums& own = lane.own.part_sums(lane.id, item, part);
      const double mass = images / std::fabs(double{lane.own.parts(part).charge_to_mass});
      all.tally.kinetic += mass * own.tally.kinetic;
      all.tally.wall += mass * own.tally.wall;
      all.tally.capped += images * own.tally.capped;
      all.tally.lost += images * own.tally.lost;
      all.tally.capped_flux += images * own.tally.capped_flux;
      all.tally.fastest = at_least(all.tally.fastest, own.tally.fastest);
      all.carried += mass * own.carried;
      all.electrons += images * own.electrons;
      own = {};
    }
    sums.jets = all;
  }
};

} // namespace aqwake::kernels::volume
