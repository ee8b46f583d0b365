#pragma once

#include "beam_pool.hpp"

namespace aqwake::kernels {

/// What the beams' continuity equation must know of particles that come out of the plasma.
///
/// They are slow and few. Their ρ − j_z at the steps alone would not match the layers that they
/// really cross, and the mismatch would be fetched from the wall as a noisy j_x that heats them. So
/// a *traced* beam deposits its ρ − j_z as it crosses from layer to layer, for the next step. Its
/// j_x is then that of its own motion. In a volume every beam deposits that, and nothing is traced.
template <class Worker>
struct BeamTrace {
  const Lane& lane;

  /// The layers from the first to before the second lie in the lane's block, and are solved.
  KOKKOS_INLINE_FUNCTION void cross(double x, double y, int from, int to, double charge) const {
    for (int layer = from; layer < at_most(to, last_layer_of_block(lane) + 1); ++layer) {
      add(lane.all.beam_current.crossed.rows, layer, x, y,
          charge / (lane.step.s_next - lane.step.s));
    }
  }

  /// Counts a charge into the beams' past current on a solved layer of the block, as if it had
  /// always been there. That is how a particle joins a beam, or leaves it.
  KOKKOS_INLINE_FUNCTION void remember(double x, double y, int layer, double charge) const {
    add(lane.all.beam_current.mean_jz.rows, layer, x, y, charge / lane.h);
  }

  /// For BeamBatch::advance. `particle(i)` are the batch's electrons in the pool.
  template <class Batch, class Particle>
  KOKKOS_FORCEINLINE_FUNCTION void passed(const Batch& batch, int count, const double* before,
                                          const Particle& particle) const {
    const double per_h = 1 / lane.h;
    for (int i = 0; i < count; ++i) {
      const auto at = batch.position(i);
      cross(at.x, at.y, layer_of(before[i], per_h), layer_of(at.zeta, per_h), -particle(i).weight);
    }
  }

  /// A particle of a traced beam that has stopped goes back to the plasma.
  KOKKOS_INLINE_FUNCTION void release_if_stopped(BeamParticle& p) const {
    if (p.flight == Flight::stopped) {
      p.flight = Flight::in_plasma;
      remember(p.x, p.y, layer_of(p.zeta, 1 / lane.h), p.weight);
    }
  }

private:
  KOKKOS_INLINE_FUNCTION void add(const Array<double, 2>& rows, int layer, double x, double y,
                                  double amount) const {
    const double distance = lane.has_axis() && y != 0 ? std::sqrt(x * x + y * y) : std::fabs(x);
    if (!lane.all.beam_current.in_use() || !(distance < lane.all.mesh.jet_wall)) {
      return;
    }
    const auto shape =
        shape_at<Geometry::planar>(lane.all.mesh, distance, !lane.has_axis() && x < 0 ? -1.0 : 1.0);
    double* row = &rows(lane.slab_layer() + layer - lane.layer, 0);
    const auto share = [&](int node, double part) {
      Worker::add(row[node], amount * part * lane[GridCoefficient::per_volume][node]);
    };
    share(shape.node > 0 ? shape.node - 1 : 1, shape.below);
    share(shape.node, shape.at);
    share(shape.node + 1, shape.above);
  }
};

} // namespace aqwake::kernels
