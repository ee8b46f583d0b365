#pragma once

#include "beam_pool.hpp"

namespace aqwake::kernels {

/// A particle slower than this, in mc, has stopped: s is no longer a clock for it.
inline constexpr double least_pz = 0.1;

/// The fields at a beam particle, in Cartesian components; zero beyond the wall.
struct BeamFields {
  double ex = 0, ey = 0, ez = 0, wx = 0, wy = 0, bz = 0;
  double light_x = 0, light_y = 0, light_zeta = 0; ///< the gradient of Φ
  double distance = 0;                             ///< of the particle from the axis
};

/// Reads a block's record, with the deposit's shape in x. In ζ it takes the particle's own layer
/// and the slope from the one before.
template <Geometry geometry>
class FieldReader {
public:
  KOKKOS_INLINE_FUNCTION explicit FieldReader(const Lane& lane)
      : mesh_(lane.all.mesh), per_h_(1 / lane.h), in_plane_(lane.record(Record::in_plane, 0)),
        out_of_plane_(lane.all.physics.third ? lane.record(Record::out_of_plane, 0) : nullptr),
        light_(lane.all.physics.envelope ? lane.record(Record::ponderomotive, 0) : nullptr),
        stride_(lane.nodes + 2), layer_before_(lane.layer - 1),
        last_layer_(last_layer_of_block(lane)) {}

  KOKKOS_FORCEINLINE_FUNCTION bool covers(double zeta) const {
    return layer_of(zeta, per_h_) <= last_layer_;
  }

  KOKKOS_FORCEINLINE_FUNCTION double nearest_covered(double zeta) const {
    return at_most(at_least(zeta, (layer_before_ + 1) / per_h_), last_layer_ / per_h_);
  }

  KOKKOS_FORCEINLINE_FUNCTION BeamFields operator()(double x, double y, double zeta) const {
    const BeamBearing b = beam_bearing<geometry>(x, y);
    BeamFields f;
    f.distance = b.distance;
    if (!(b.distance < mesh_.wall)) {
      return f;
    }
    const Shape<double> shape = shape_at<geometry>(mesh_, b.distance, b.cos);
    const int layer = at_most(layer_of(zeta, per_h_), last_layer_);
    const double past = zeta * per_h_ - layer;
    const int place = (layer - layer_before_) * stride_ + shape.node;
    const Quad<double> in = read(in_plane_ + place, shape, past);
    const Quad<double> out =
        out_of_plane_ != nullptr ? read(out_of_plane_ + place, shape, past) : Quad<double>{};
    const double cos = geometry == Geometry::planar ? 1 : b.cos;
    f.ex = cos * in.v[0] - b.sin * out.v[0];
    f.ey = b.sin * in.v[0] + cos * out.v[0];
    f.wx = cos * in.v[2] - b.sin * out.v[2];
    f.wy = b.sin * in.v[2] + cos * out.v[2];
    f.ez = in.v[1];
    f.bz = out.v[1];
    if (light_ != nullptr) {
      const Quad<double> light = read(light_ + place, shape, past);
      f.light_x = cos * light.v[0];
      f.light_y = b.sin * light.v[0];
      f.light_zeta = light.v[1];
    }
    return f;
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION Quad<double> read(const Quad<double>* near,
                                                const Shape<double>& shape, double past) const {
    Quad<double> result;
    interpolate(near, shape.below, shape.at, shape.above)
        .scale(1 + past)
        .add(-past, interpolate(near - stride_, shape.below, shape.at, shape.above))
        .store(result);
    return result;
  }

  Mesh mesh_;
  double per_h_;
  const Quad<double>* in_plane_;
  const Quad<double>* out_of_plane_;
  const Quad<double>* light_;
  int stride_, layer_before_, last_layer_;
};

/// Advances a particle's momenta over a length, with the velocity of `at`:
///
///     dp⊥/ds = κ[W⊥ + (1/v_z − 1) E⊥ + p⊥ × B_z/p_z]      dγ/ds = κ(E_z + p⊥·E⊥/p_z)
///
/// Envelope lasers add −κ²∇⊥Φ/(2p_z) and κ²∂ζΦ/(2p_z), which holds for γ well above a₀.
/// B_z turns p⊥ without changing its size. Returns the γ lost to radiation.
KOKKOS_FORCEINLINE_FUNCTION double kick(BeamParticle& p, const BeamParticle at, const BeamFields& f,
                                        const MovingBeam& beam, double length) {
  const double impulse = beam.charge_to_mass * length;
  const double shared = 1 / (at.pz * (at.gamma + at.pz));
  const double per_pz = shared * (at.gamma + at.pz);
  const double slip = shared * (1 + at.px * at.px + at.py * at.py);
  const double light = 0.5 * beam.charge_to_mass * per_pz;
  double change_x = impulse * (f.wx + slip * f.ex - light * f.light_x);
  double change_y = impulse * (f.wy + slip * f.ey - light * f.light_y);
  if (f.bz != 0) {
    const double turn = 0.5 * impulse * f.bz * per_pz;
    const double mid_x = p.px + 0.5 * change_x, mid_y = p.py + 0.5 * change_y;
    const double scale = 2 * turn / (1 + turn * turn);
    change_x += scale * (mid_y - turn * mid_x);
    change_y -= scale * (mid_x + turn * mid_y);
  }
  p.gamma += impulse * (f.ez + light * f.light_zeta +
                        per_pz * ((p.px + 0.5 * change_x) * f.ex + (p.py + 0.5 * change_y) * f.ey));
  p.px += change_x;
  p.py += change_y;
  double radiated = 0;
  if (beam.radiation != 0) {
    const double share = beam.radiation * length * p.gamma * (f.wx * f.wx + f.wy * f.wy);
    radiated = share * p.gamma;
    p.gamma -= radiated;
    p.px -= share * p.px;
    p.py -= share * p.py;
  }
  const double pz_squared = p.gamma * p.gamma - 1 - p.px * p.px - p.py * p.py;
  if (p.gamma > 1 && pz_squared > least_pz * least_pz) {
    p.pz = std::sqrt(pz_squared);
  } else {
    p.gamma = at.gamma;
    p.flight = Flight::stopped;
  }
  return radiated;
}

/// Advances a particle's position over a length, with the velocity of `at`.
KOKKOS_FORCEINLINE_FUNCTION void drift(BeamParticle& p, const BeamParticle& at, double length) {
  const double shared = length / (at.pz * (at.gamma + at.pz));
  const double reach = shared * (at.gamma + at.pz);
  p.x += reach * at.px;
  p.y += reach * at.py;
  p.zeta += shared * (1 + at.px * at.px + at.py * at.py);
}

} // namespace aqwake::kernels
