#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/geometry/light_moments.hpp"
#include "kernels/jets/jet_motion.hpp"

/// What a finished layer leaves for beams and observers.
namespace aqwake::kernels {

/// Copies three fields and ρ into a quad of the block's record. In a cylinder the first and third
/// must be odd in r, and the second even.
template <class Worker>
KOKKOS_INLINE_FUNCTION void record_quads(const Worker& worker, const Lane& lane, Record record,
                                         int slot, NodeField first, NodeField second,
                                         NodeField third, double second_offset = 0) {
  Quad<double>* quads = lane.record(record, slot);
  const double *a = lane[first], *b = lane[second], *c = lane[third];
  const double* rho = lane[lane.all.fields.rho];
  worker.each(lane.nodes, [&](int l) {
    quads[l][0] = a[l];
    quads[l][1] = b[l] + second_offset;
    quads[l][2] = c[l];
    quads[l][3] = rho[l];
  });
  worker.sync();
  if (worker.rank() == 0) {
    quads[-1] = quads[0];
    quads[lane.nodes] = quads[lane.nodes - 1];
    if (lane.has_axis()) {
      mirror_at_axis(quads);
    }
  }
}

/// Copies the newest fields into the block's record.
template <class Worker>
KOKKOS_INLINE_FUNCTION void record_fields(const Worker& worker, const Lane& lane, int slot) {
  const FieldArrays& fields = lane.all.fields;
  record_quads(worker, lane, Record::in_plane, slot, fields.ex, fields.ez, fields.w);
  if (const OutOfPlaneArrays& out = lane.all.out_of_plane; out.in_use()) {
    record_quads(worker, lane, Record::out_of_plane, slot, out.ey, out.bz, out.v,
                 lane.all.physics.external_bz);
  }
  if (lane.step.show_fields) {
    record_quads(worker, lane, Record::densities, slot, fields.electrons, fields.ions, fields.ions);
  }
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void summarise_layer(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const double *ex = lane[fields.ex], *ez = lane[fields.ez], *w = lane[fields.w];
  const double* volume = lane[GridCoefficient::volume];
  double poynting =
      worker.sum(lane.nodes, [&](int l) { return volume[l] * ex[l] * (ex[l] - w[l]); });
  if (const OutOfPlaneArrays& out = lane.all.out_of_plane; out.in_use()) {
    const double *ey = lane[out.ey], *v = lane[out.v];
    poynting += worker.sum(lane.nodes, [&](int l) { return volume[l] * ey[l] * (ey[l] - v[l]); });
  }
  double work = 0;
  if (lane.has_beams()) {
    const double *jz = lane[BeamSource::jz], *jx = lane[fields.beam_jx];
    work =
        worker.sum(lane.nodes, [&](int l) { return volume[l] * (jz[l] * ez[l] + jx[l] * ex[l]); });
  }
  if (worker.rank() == 0) {
    LayerSummary& summary = lane.all.record.summaries(lane.id, lane.layer);
    summary.axis_ez = ez[lane.all.mesh.axis_node];
    summary.poynting = poynting;
    summary.beam_work = work;
  }
}

/// The sum of `term(node)` near the walls.
template <class Worker, class Term>
KOKKOS_INLINE_FUNCTION double sum_over_rim(const Worker& worker, const Lane& lane,
                                           const Term& term) {
  const int first = lane.nodes - lane.all.rim_nodes;
  const double upper = worker.sum(lane.all.rim_nodes, [&](int i) { return term(first + i); });
  return upper + (lane.has_axis() ? 0 : worker.sum(lane.all.rim_nodes, term));
}

/// Of `intensity(node)`.
template <class Worker, class Intensity>
KOKKOS_INLINE_FUNCTION LightMoments light_moments(const Worker& worker, const Lane& lane,
                                                  const Intensity& intensity) {
  const double *x = lane[GridCoefficient::x], *volume = lane[GridCoefficient::volume];
  const auto power = [&](int l) { return volume[l] * intensity(l); };
  return {worker.sum(lane.nodes, power),
          worker.sum(lane.nodes, [&](int l) { return x[l] * power(l); }),
          worker.sum(lane.nodes, [&](int l) { return x[l] * x[l] * power(l); }),
          sum_over_rim(worker, lane, power)};
}

KOKKOS_INLINE_FUNCTION PathPoint path_point(const Jet& jet, int components) {
  const double kinetic = kinetic_energy(jet.psi, dz_dzeta<AnyJet>(jet, 1 / (1 + jet.psi)));
  PathPoint point{jet.x, jet.px, kinetic - jet.psi, 1 + kinetic};
  if (components == AnyJet::components) {
    const RadialFrame frame = frame_of<AnyJet>(jet.x, jet.y);
    point.x = frame.distance;
    point.px = frame.cos * jet.px + frame.sin * jet.py;
  }
  return point;
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void record_paths(const Worker& worker, const Lane& lane) {
  const JetArrays& jets = lane.all.jets;
  const int components = jet_components(lane.all.physics);
  for (int k = worker.rank(); k < jets.tracked.count(); k += worker.size()) {
    const Jet jet = stored_jet(&jets.state(lane.id, 0), components, jets.tracked(k));
    jets.paths(lane.id, k, lane.layer) = path_point(jet, components);
  }
}

} // namespace aqwake::kernels
