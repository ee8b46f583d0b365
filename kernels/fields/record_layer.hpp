#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/jets/jet_motion.hpp"

/// What a finished layer leaves for beams and observers.
namespace aqwake::kernels {

/// Copies the newest fields into the block's record.
template <class Worker>
KOKKOS_INLINE_FUNCTION void record_fields(const Worker& worker, const Lane& lane, int slot) {
  const auto copy = [&](Record record, Row first, Row second, Row third, double second_offset) {
    Quad<double>* quads = lane.record(record, slot);
    const double *a = lane[first], *b = lane[second], *c = lane[third], *rho = lane[Row::rho];
    worker.each(lane.nodes, [&](int l) {
      quads[l].v[0] = a[l];
      quads[l].v[1] = b[l] + second_offset;
      quads[l].v[2] = c[l];
      quads[l].v[3] = rho[l];
    });
    worker.sync();
    if (worker.rank() == 0) {
      quads[-1] = quads[0];
      quads[lane.nodes] = quads[lane.nodes - 1];
      if (!lane.planar()) {
        mirror_at_axis(quads);
      }
    }
  };
  copy(Record::in_plane, Row::ex, Row::ez, Row::w, 0);
  if (lane.all.physics.third) {
    copy(Record::out_of_plane, Row::ey, Row::bz, Row::v, lane.all.physics.external_bz);
  }
  if (lane.all.physics.envelope) {
    copy(Record::ponderomotive, Row::phi_dx, Row::phi_dzeta, Row::phi_dx, 0);
  }
  if (lane.step.show_fields) {
    copy(Record::densities, Row::electrons, Row::ions, Row::ions, 0);
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void summarise_light(const Worker& worker, const Lane& lane) {
  const double *x = lane[Table::x], *volume = lane[Table::volume];
  for (int component = 0; component < (lane.all.physics.third ? 2 : 1); ++component) {
    const double* e = lane[component == 0 ? Row::ex : Row::ey];
    const auto power = [&](int l) { return volume[l] * e[l] * e[l]; };
    const double sums[3] = {worker.sum(lane.nodes, power),
                            worker.sum(lane.nodes, [&](int l) { return x[l] * power(l); }),
                            worker.sum(lane.nodes, [&](int l) { return x[l] * x[l] * power(l); })};
    if (worker.rank() != 0) {
      continue;
    }
    double* summary = &lane[Summary::axis_ez];
    for (int k = 0; k < 3; ++k) {
      summary[static_cast<int>(Summary::x_power) + 3 * component + k] = sums[k];
    }
    for (int laser = 0; laser < static_cast<int>(lane.all.lasers.extent(0)); ++laser) {
      const double axis = lane.all.lasers(laser).x + lane.all.lasers(laser).angle * lane.step.s;
      summary[count_of<Summary> + 2 * laser + component] = value_at(lane.all.mesh, e, axis);
    }
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void summarise_layer(const Worker& worker, const Lane& lane) {
  const double *ex = lane[Row::ex], *ez = lane[Row::ez], *w = lane[Row::w];
  const double* volume = lane[Table::volume];
  double poynting =
      worker.sum(lane.nodes, [&](int l) { return volume[l] * ex[l] * (ex[l] - w[l]); });
  if (lane.all.physics.third) {
    const double *ey = lane[Row::ey], *v = lane[Row::v];
    poynting += worker.sum(lane.nodes, [&](int l) { return volume[l] * ey[l] * (ey[l] - v[l]); });
  }
  double work = 0;
  if (lane.all.beams_present(lane.id) != 0) {
    const double *jz = lane[BeamSource::jz], *jx = lane[Row::beam_jx];
    work =
        worker.sum(lane.nodes, [&](int l) { return volume[l] * (jz[l] * ez[l] + jx[l] * ex[l]); });
  }
  if (worker.rank() == 0) {
    lane[Summary::axis_ez] = ez[lane.all.mesh.axis_node];
    lane[Summary::poynting] = poynting;
    lane[Summary::beam_work] = work;
  }
  if (lane.has_light()) {
    summarise_light(worker, lane);
  }
}

/// A jet of any model, with zeros for what that lacks.
KOKKOS_INLINE_FUNCTION Jet stored_jet(const JetReal* jets, int components, int index) {
  const JetReal* first = jets + jet_offset(index, components);
  const auto get = [&](JetComponent component) {
    const int place = static_cast<int>(component);
    return place < components ? first[place * tile_jets] : JetReal(0);
  };
  return {get(JetComponent::x),  get(JetComponent::y),   get(JetComponent::px),
          get(JetComponent::py), get(JetComponent::psi), 0};
}

/// {x, p_x, p_z, γ}; radial if the jet has a y.
KOKKOS_INLINE_FUNCTION Quad<double> path_point(const Jet& jet, int components) {
  using Full = JetModel<Geometry::cylindrical, true>;
  const double kinetic = kinetic_energy(jet.psi, acceleration<Full>(jet, 1 / (1 + jet.psi)));
  Quad<double> point{{jet.x, jet.px, kinetic - jet.psi, 1 + kinetic}};
  if (components == Full::components) {
    const Bearing bearing = bearing_of<Full>(jet.x, jet.y);
    point.v[0] = bearing.distance;
    point.v[1] = bearing.cos * jet.px + bearing.sin * jet.py;
  }
  return point;
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void record_paths(const Worker& worker, const Lane& lane) {
  const int components = lane.all.physics.jet_components;
  const int count = static_cast<int>(lane.all.tracked.extent(0));
  for (int k = worker.rank(); k < count; k += worker.size()) {
    const Jet jet = stored_jet(&lane.all.jets(lane.id, 0), components, lane.all.tracked(k));
    lane.all.paths(lane.id, k, lane.layer) = path_point(jet, components);
  }
}

} // namespace aqwake::kernels
