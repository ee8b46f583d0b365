#pragma once

#include "beam_motion.hpp"
#include "beam_pool.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels {

/// Where particles lie among the layers of a block.
class BlockLayers {
public:
  KOKKOS_INLINE_FUNCTION explicit BlockLayers(const Lane& lane)
      : per_h_(1 / lane.h), first_layer_(lane.layer), last_layer_(last_layer_of_block(lane)) {}

  /// Whether a particle's nearest layer is in the block, or ahead of it.
  KOKKOS_FORCEINLINE_FUNCTION bool covers(double zeta) const {
    return in_layers(zeta, per_h_) < last_layer_ + 1;
  }
  KOKKOS_FORCEINLINE_FUNCTION bool is_left_by(const BeamParticle& p) const {
    return p.flight == Flight::stopped || !covers(p.zeta);
  }
  KOKKOS_FORCEINLINE_FUNCTION double nearest_covered(double zeta) const {
    return at_most(at_least(zeta, first_layer_ / per_h_), last_layer_ / per_h_);
  }
  /// The nearest layer in the block, and how many layers a particle lies behind that.
  KOKKOS_FORCEINLINE_FUNCTION int slot_of(double zeta) const {
    return static_cast<int>(at_least(at_most(in_layers(zeta, per_h_), last_layer_), first_layer_) -
                            first_layer_);
  }
  KOKKOS_FORCEINLINE_FUNCTION double past(double zeta, int slot) const {
    return at_most(zeta * per_h_ - (first_layer_ + slot), 1.0);
  }

private:
  double per_h_, first_layer_, last_layer_;
};

/// The fields at a batch of beam particles, from a block's record: with the deposit's shape in x,
/// and in ζ from the particle's own layer and the slope from the one before.
template <Geometry geometry, bool full, int width>
class alignas(batch_alignment<width>) BeamGather : public BlockLayers {
public:
  KOKKOS_INLINE_FUNCTION explicit BeamGather(const Lane& lane)
      : BlockLayers(lane), mesh_(lane.all.mesh),
        coasts_(lane.step.coasts), records_{lane.record(Record::in_plane, 1),
                                            lane.record(Record::out_of_plane, 1),
                                            lane.record(Record::ponderomotive, 1)} {}

  KOKKOS_FORCEINLINE_FUNCTION bool inside(double x, double y) const {
    return beam_frame<geometry>(x, y).distance < mesh_.wall;
  }

  /// Gathers at `where(i)`.
  template <class Where>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const Where& where) {
    int place[width];
    double below[width], at[width], above[width], beyond[width];
    const Mesh mesh = mesh_;
    const int stride = mesh.nodes + 2;
    const double reach = coasts_ ? 0 : mesh.wall;
    vector_for(width, [&](int i) {
      const Position position = where(i);
      const BeamFrame b = beam_frame<geometry>(position.x, position.y);
      const Shape<double> shape = shape_at<geometry>(mesh, at_most(b.distance, mesh.wall), b.cos);
      const double inside = b.distance < reach ? 1 : 0;
      const int slot = slot_of(position.zeta);
      place[i] = slot * stride + shape.node;
      beyond[i] = past(position.zeta, slot);
      below[i] = inside * shape.below;
      at[i] = inside * shape.at;
      above[i] = inside * shape.above;
      per_distance_[i] = b.per_distance;
      cos_[i] = has_axis(geometry) ? b.cos : 1;
      sin_[i] = b.sin;
    });
    for (int plane = 0; plane < planes; ++plane) {
      for (int i = 0; i < width; ++i) {
        const Quad<double>* near = records_[plane] + place[i];
        interpolate(near, below[i], at[i], above[i])
            .scale(1 + beyond[i])
            .add(-beyond[i], interpolate(near - stride, below[i], at[i], above[i]))
            .store(values_[plane][i]);
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION BeamFields operator[](int i) const {
    const double cos = cos_[i], sin = sin_[i];
    const Quad<double>& in = values_[0][i];
    BeamFields f{cos * in[InPlane::ex], sin * in[InPlane::ex], in[InPlane::ez],
                 cos * in[InPlane::w], sin * in[InPlane::w]};
    if constexpr (full) {
      const Quad<double>&out = values_[1][i], &phi = values_[2][i];
      f.ex -= sin * out[OutOfPlane::ey];
      f.ey += cos * out[OutOfPlane::ey];
      f.wx -= sin * out[OutOfPlane::v];
      f.wy += cos * out[OutOfPlane::v];
      f.bz = out[OutOfPlane::bz];
      f.phi_x = cos * phi[PonderomotiveGradient::dx];
      f.phi_y = sin * phi[PonderomotiveGradient::dx];
      f.phi_zeta = phi[PonderomotiveGradient::dzeta];
    }
    return f;
  }
  KOKKOS_FORCEINLINE_FUNCTION double per_distance(int i) const { return per_distance_[i]; }

private:
  /// A record that the run does not write holds zeros.
  static constexpr int planes = full ? 3 : 1;

  Quad<double> values_[planes][width];
  double per_distance_[width], cos_[width], sin_[width];
  Mesh mesh_;
  bool coasts_;
  const Quad<double>* records_[3];
};

} // namespace aqwake::kernels
