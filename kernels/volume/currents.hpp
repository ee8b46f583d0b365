#pragma once

#include "kernels/fields/corrections.hpp"
#include "kernels/fields/undisturbed_plasma.hpp"
#include "lane.hpp"

namespace aqwake::kernels::volume {

/// From the fields to the jets, and from the jets' deposits back to the fields.

/// Sets what the jets are to feel. Gather and deposit each smooth a field by half the variance of
/// their weights times ∂x². That is undone as in kernels/fields/corrections.hpp.
struct SetForces : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    if (i == 0 && worker.rank() == 0) {
      carry_density(lane);
    }
    const double on_nodes = corrections::splines, on_edges = lane.own.edge_spread;
    const Mesh& mesh = lane.mesh;
    const int stride = mesh.stride;
    const Line x_nodes = mesh.x.line(false), x_edges = mesh.x.line(true);
    const Line y_nodes = mesh.y.line(false), y_edges = mesh.y.line(true);
    const double *wx = lane.row(Carried::w_force, i), *wy = lane.row(Carried::w_force, i, 1);
    const double *ex = lane.row(Carried::e_force, i), *ey = lane.row(Carried::e_force, i, 1);
    const double *ez = lane.row(Carried::ez_force, i), *bz = lane.row(Carried::bz_force, i);
    const double *chi_x = lane.row(Carried::chi1, i), *chi_y = lane.row(Carried::chi1, i, 1);
    const corrections::Sharpening sharpening(lane);
    const double external = lane.all.physics.external_bz;
    Pair<JetReal>* forces = &lane.own.forces(lane.id, lane.start_of(i));
    const double sides_x = mesh.x[AxisRow::sides][i], *sides_y = mesh.y[AxisRow::sides];
    const double dual = sides_x * x_nodes.width[i], cell = x_edges.width[i];
    worker.each(mesh.y.cells, [&](int j) {
      const auto sharpened = [&](const double* f, bool x_edge, bool y_edge, double chi) {
        const double dx = x_edge ? cell : dual;
        const double dy = y_edge ? y_edges.width[j] : sides_y[j] * y_nodes.width[j];
        const double dx2 = dx * dx, dy2 = dy * dy;
        const double smoothing =
            dx2 * (x_edge ? on_edges * x_edges(i, f + j, stride)
                          : on_nodes * x_nodes(i, f + j, stride)) +
            dy2 * (y_edge ? on_edges * y_edges(j, f + j, 1) : on_nodes * y_nodes(j, f + j, 1));
        return JetReal(sharpening.gain(chi) *
                       (f[j] - smoothing / sharpening.doubt(chi, at_least(dx2, dy2))));
      };
      forces[j].edge[Force::w] = sharpened(wx, true, false, chi_x[j]);
      forces[j].edge[Force::e] = sharpened(ex, true, false, chi_x[j]);
      forces[j].edge[Force::z] = JetReal(bz[j] + external);
      forces[j].edge[Force::phi] = 0;
      forces[j].node[Force::w] = sharpened(wy, false, true, chi_y[j]);
      forces[j].node[Force::e] = sharpened(ey, false, true, chi_y[j]);
      const double chi = 0.25 * (sides_x * (chi_x[j] + chi_x[j - stride]) +
                                 sides_y[j] * (chi_y[j] + chi_y[j - 1]));
      forces[j].node[Force::z] = sharpened(ez, false, false, chi);
      forces[j].node[Force::phi] = 0;
    });
  }
};

/// Turns the deposits of jets and beams into densities, and clears the jets'.
struct CollectCurrents : RowKernel {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& /*modules*/, int i) const {
    const Mesh& mesh = lane.mesh;
    const int ny = mesh.y.cells, start = lane.start_of(i);
    const double per_dual = mesh.x[AxisRow::per_dual][i], per_cell = mesh.x[AxisRow::per_cell][i];
    const double *per_dual_y = mesh.y[AxisRow::per_dual], *per_cell_y = mesh.y[AxisRow::per_cell];
    double *jx = lane.row(Work::j, i), *jy = lane.row(Work::j, i, 1), *jz = lane.row(Work::jz, i);
    double *chi_x = lane.row(Work::chi, i), *chi_y = lane.row(Work::chi, i, 1);
    double *flow = lane.row(Work::flow, i), *stray = lane.row(Carried::stray, i);
    double* charge = lane.row(Carried::charge, i);
    Quad<double>* shown =
        lane.step.show_fields ? &lane.own.shown(lane.id, lane.slot + 1, start) : nullptr;
    const Between<double> background = lane.background(i);
    worker.each(ny, [&](int j) {
      stray[j] -= charge[j];
      charge[j] = background[j];
      flow[j] = 0.5 * charge[j];
      jx[j] = jy[j] = chi_x[j] = chi_y[j] = 0;
    });
    if (shown != nullptr) {
      worker.each(ny, [&](int j) {
        shown[j][Shown::electrons] = 0;
        shown[j][Shown::ions] = charge[j];
      });
    }
    const auto add = [&](const auto* pairs, double sign, double charge_to_mass) {
      worker.each(ny, [&](int j) {
        const double on_node = sign * per_dual * per_dual_y[j];
        const double on_x = sign * per_cell * per_dual_y[j], on_y = sign * per_dual * per_cell_y[j];
        const double ions = per_dual * per_dual_y[j] * pairs[j].edge[0];
        charge[j] += on_node * pairs[j].node[Source::charge] + ions;
        flow[j] += on_node * pairs[j].node[Source::flow] + 0.5 * ions;
        jx[j] += on_x * pairs[j].edge[Source::j];
        jy[j] += on_y * pairs[j].node[Source::j];
        chi_x[j] += on_x * charge_to_mass * pairs[j].edge[Source::chi];
        chi_y[j] += on_y * charge_to_mass * pairs[j].node[Source::chi];
      });
    };
    for (int index = 0; index < lane.own.grids.count(); ++index) {
      // Modules' particles may deposit anywhere on the first.
      if (const Rows rows = lane.own.touched(lane.id, index);
          Worker::alone && index > 0 && (i < rows.first || i >= rows.end)) {
        continue;
      }
      const DepositGrid grid = lane.own.grids(index);
      Pair<JetReal>* pairs = &lane.own.deposits(lane.id, index, start);
      add(pairs, grid.charge_sign, grid.charge_to_mass);
      if (shown != nullptr) {
        worker.each(ny, [&](int j) {
          const double per_area = per_dual * per_dual_y[j];
          shown[j][grid.charge_sign < 0 ? Shown::electrons : Shown::ions] +=
              per_area * (pairs[j].node[Source::flow] + 0.5 * pairs[j].node[Source::charge]);
          shown[j][Shown::ions] += per_area * pairs[j].edge[0];
        });
      }
      clear_pairs(worker, pairs, ny);
    }
    if (lane.has_beams()) {
      add(&lane.own.beam_sources(lane.id, lane.slot, start), 1, 0);
    }
    worker.each(ny, [&](int j) {
      stray[j] += charge[j];
      jz[j] = flow[j] - 0.5 * charge[j];
    });
    if (shown != nullptr) {
      worker.each(ny, [&](int j) { shown[j][Shown::rho] = jz[j] + charge[j]; });
    }
  }
};

} // namespace aqwake::kernels::volume
