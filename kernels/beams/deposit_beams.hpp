#pragma once

#include "beam_motion.hpp"
#include "beam_pool.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels {

/// A macro-particle is a flux through the plane s, so its weight gives j_z + α(ρ − j_z),
/// and ρ = j_z/v_z.
/// It deposits on its nearest layer alone: the fields that push it then depend on no later one.
template <Geometry geometry, class Worker>
KOKKOS_INLINE_FUNCTION void deposit_particles(const Worker& worker, const Lane& lane, int beam) {
  const Mesh mesh = lane.all.mesh;
  const PoolSpan span = lane.all.beams.spans(lane.id, beam);
  const double per_h = 1 / lane.h;
  const double unit = lane.all.beams.moving(beam).charge_in(lane.step.index) * per_h;
  const double s = lane.step.s, tilt = lane.all.physics.tilt;
  const double slipping = lane.is_traced(beam) ? 0 : 1;
  const double least_gamma = lane.all.beams.moving(beam).least_gamma;
  const bool out_of_plane = lane.all.physics.out_of_plane;
  const std::size_t stride = lane.all.beams.sources.extents[3];
  double *jz = lane[BeamSource::jz], *slip = lane[BeamSource::slip];
  double* jy = out_of_plane ? lane[BeamSource::jy] : nullptr;
  double* profile = &lane.all.beams.profiles(lane.id, beam, 0);
  constexpr int width = beam_batch_width<Worker>;
  for (int next = span.begin + worker.rank(); next < span.end;) {
    double x[width], y[width], zeta[width], px[width], py[width], pz[width], gamma[width];
    double weight[width];
    bool counts[width] = {};
    int count = 0;
    for (; count < width && next < span.end; next += worker.size()) {
      const BeamParticle& p = lane.all.beams.pool(next);
      x[count] = p.x;
      y[count] = p.y;
      zeta[count] = p.zeta;
      px[count] = p.px;
      py[count] = p.py;
      pz[count] = p.pz;
      gamma[count] = p.gamma;
      weight[count] = p.weight;
      counts[count] = !lane.step.in_drift && is_counted(p, p.gamma, least_gamma);
      count += int{stands_at(p, s) || p.flight == Flight::waiting};
    }
    double below[width], at[width], above[width], slip_rate[width], vy[width];
    int layer[width], node[width];
    vector_for(count, [&](int i) {
      const BeamFrame b = beam_frame<geometry>(x[i], y[i]);
      const Shape<double> shape = shape_at<geometry>(mesh, at_most(b.distance, mesh.wall), b.cos);
      const Rates rates = Momentum{px[i], py[i], pz[i], gamma[i]}.rates();
      weight[i] = b.distance < mesh.wall ? weight[i] : 0;
      layer[i] = layer_of(zeta[i], per_h);
      node[i] = shape.node;
      const double current = unit * weight[i] / (1 + tilt * slipping * rates.slip);
      below[i] = current * shape.below;
      at[i] = current * shape.at;
      above[i] = current * shape.above;
      slip_rate[i] = slipping * rates.slip;
      vy[i] = (has_axis(geometry) ? b.cos * py[i] - b.sin * px[i] : py[i]) * rates.per_pz;
    });
    for (int i = 0; i < count; ++i) {
      if (weight[i] == 0) {
        continue;
      }
      const auto spread = [&](double* source, double factor) {
        double* near = source + (layer[i] - lane.layer) * stride + node[i];
        Worker::add(near[-1], below[i] * factor);
        Worker::add(near[0], at[i] * factor);
        Worker::add(near[1], above[i] * factor);
      };
      Worker::add(profile[layer[i]], counts[i] ? weight[i] : 0);
      spread(jz, 1);
      spread(slip, slip_rate[i]);
      if (out_of_plane) {
        spread(jy, vy[i]);
      }
    }
  }
}

/// Folds the ghosts of one deposited row back and divides by the nodes' volumes.
template <class Worker>
KOKKOS_INLINE_FUNCTION void to_density(const Worker& worker, const Lane& lane, double* row,
                                       bool odd) {
  if (worker.rank() == 0) {
    row[1] += odd ? -row[-1] : row[-1];
    row[lane.nodes - 2] += row[lane.nodes];
    row[-1] = row[lane.nodes] = 0;
    if (odd) {
      row[0] = 0;
    }
  }
  worker.sync();
  const double* per_volume = lane[GridCoefficient::per_volume];
  worker.each(lane.nodes, [&](int l) { row[l] *= per_volume[l]; });
}

template <class Worker>
KOKKOS_INLINE_FUNCTION void add_rigid_beam(const Worker& worker, const Lane& lane,
                                           const RigidBeam& beam) {
  const double* x = lane[GridCoefficient::x] + beam.first_node;
  const int begin = at_least(beam.first_layer, lane.layer);
  const int end = at_most(beam.first_layer + beam.layers, last_layer_of_block(lane) + 1);
  const std::size_t stride = lane.all.beams.sources.extents[3];
  worker.sync();
  for (int layer = begin; layer < end; ++layer) {
    const double* current =
        &lane.all.beams.rigid_jz(beam.offset + std::size_t(layer - beam.first_layer) * beam.nodes);
    const std::size_t place = (layer - lane.layer) * stride + beam.first_node;
    double* jz = lane[BeamSource::jz] + place;
    worker.each(beam.nodes, [&](int l) { jz[l] += current[l]; });
    if (lane.all.physics.out_of_plane) {
      double* jy = lane[BeamSource::jy] + place;
      worker.each(beam.nodes, [&](int l) { jy[l] += beam.rotation * x[l] * current[l]; });
    }
  }
}

/// Fills the beam sources of all layers of a block. `lane` is at its first, and its spans are open.
template <Geometry geometry, class Worker>
KOKKOS_INLINE_FUNCTION void deposit_beams(const Worker& worker, const Lane& lane) {
  const CoreArrays& all = lane.all;
  const int sources = static_cast<int>(all.beams.sources.extents[1]);
  const int stride = static_cast<int>(all.beams.sources.extents[3]);
  if (lane.has_beams()) {
    double* everything = &all.beams.sources(lane.id, 0, 0, 0);
    worker.each(sources * block_layers * stride, [&](int i) { everything[i] = 0; });
    worker.sync();
  }
  bool present = false;
  for (int beam = 0; beam < all.beams.moving.count(); ++beam) {
    const PoolSpan span = all.beams.spans(lane.id, beam);
    if (span.end > span.begin && all.beams.moving(beam).pushed.holds(lane.step.index)) {
      deposit_particles<geometry>(worker, lane, beam);
      present = true;
    }
  }
  worker.sync();
  for (int row = 0; present && row < sources * block_layers; ++row) {
    const int source = row / block_layers;
    to_density(worker, lane, &all.beams.sources(lane.id, source, row % block_layers, row_margin),
               lane.has_axis() && source == static_cast<int>(BeamSource::jy));
  }
  for (int k = 0; k < all.beams.rigid.count(); ++k) {
    const RigidBeam& beam = all.beams.rigid(k);
    if (beam.present.holds(lane.step.index) && beam.first_layer < lane.layer + block_layers &&
        beam.first_layer + beam.layers > lane.layer) {
      add_rigid_beam(worker, lane, beam);
      present = true;
    }
  }
  if (worker.rank() == 0) {
    all.beams.present(lane.id) = int{present || all.physics.traced_beam};
  }
  worker.sync();
}

} // namespace aqwake::kernels
