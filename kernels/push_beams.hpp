#pragma once

#include "beam_motion.hpp"

namespace aqwake::kernels {

/// One thread's share of a beam's sums.
struct BeamSums {
  double values[count_of<BeamTally>] = {};

  KOKKOS_FORCEINLINE_FUNCTION double& operator[](BeamTally tally) {
    return values[static_cast<int>(tally)];
  }

  /// In the order of Moment.
  KOKKOS_FORCEINLINE_FUNCTION void add(const BeamParticle& p, const MovingBeam& beam) {
    const BeamParticle& o = beam.origin;
    const double x = p.x - o.x, px = p.px - o.px, y = p.y - o.y, py = p.py - o.py;
    const double z = p.zeta - o.zeta, g = p.gamma - o.gamma;
    const double terms[count_of<Moment>] = {
        1, x, px, x * x, x * px, px * px, y, py, y * y, y * py, py * py, z, z * z, g, g * g};
    for (int k = 0; k < count_of<Moment>; ++k) {
      values[k] += p.weight * terms[k];
    }
    if (p.zeta >= beam.core_from && p.zeta <= beam.core_to) {
      for (int k = 0; k < count_of<Moment>; ++k) {
        values[count_of<Moment> + k] += p.weight * terms[k];
      }
    }
  }
};

/// Pushes one beam's particles in one block from a step's position towards the next, by
/// kick–drift–kick with each particle's own sub-steps in this step's fields.
///
/// The last half kick waits for the next step's fields, which makes a single sub-step symplectic.
/// With several, a stretch of up to two is handed over in that way, so that the fields' change is
/// still followed to second order; more would resonate with the betatron motion.
template <Geometry geometry>
class BeamPush {
public:
  KOKKOS_INLINE_FUNCTION BeamPush(const Lane& lane, int beam)
      : fields_(lane), beam_(lane.all.beams(beam)), s_(lane.step.s), s_next_(lane.step.s_next),
        per_h_(1 / lane.h), dx_(1 / lane.all.mesh.per_dx), wall_(lane.all.mesh.wall),
        per_phase_(1 / lane.all.physics.substep_phase),
        channel_(lane.step.peak_density * (geometry == Geometry::planar ? 1 : 0.5)),
        midpoint_(lane.all.physics.paper) {}

  KOKKOS_FORCEINLINE_FUNCTION bool leaves(const BeamParticle& p) const {
    return p.flight == Flight::stopped || !fields_.covers(p.zeta);
  }

  /// `shown`, if not null, gets the particle as it stands at this step, or else a stopped one.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(BeamParticle& p, BeamSums& sums,
                                              BeamParticle* shown) const {
    const bool fresh = stands_at(p, s_);
    if (shown != nullptr) {
      shown->flight = Flight::stopped;
    }
    if (!fresh && (p.flight != Flight::midway || !fields_.covers(p.zeta))) {
      return;
    }
    BeamFields f = fields_(p.x, p.y, p.zeta);
    double radiated = 0;
    if (fresh) {
      if (p.owed != 0) {
        radiated += kick(p, p, f, beam_, p.owed);
        p.owed = 0;
      }
      if (p.flight == Flight::stopped) {
        return;
      }
      f.distance < wall_ ? sums.add(p, beam_) : void(sums[BeamTally::outside] += p.weight);
      if (shown != nullptr) {
        *shown = p;
      }
      p.flight = s_next_ > s_ ? Flight::midway : Flight::arrived;
    }
    while (p.flight == Flight::midway) {
      radiated += substep(p, f);
      if (p.flight != Flight::midway || !fields_.covers(p.zeta)) {
        break;
      }
      f = fields_(p.x, p.y, p.zeta);
    }
    sums[BeamTally::radiated] += p.weight * radiated;
  }

  /// The first push of an electron that the wake has just caught. The wake moves with it while this
  /// step's fields stand still, so it reads them where its phase was at this step.
  KOKKOS_INLINE_FUNCTION void first_flight(Birth& birth) const {
    BeamParticle& p = birth.particle;
    const double zeta = p.zeta;
    p.zeta += birth.recession * (p.s - s_);
    while (p.flight == Flight::midway) {
      substep(p, fields_(p.x, p.y, fields_.nearest_covered(p.zeta - birth.recession * (p.s - s_))));
    }
    p.zeta = at_least(p.zeta, zeta);
  }

private:
  /// The sub-steps that a length needs: for the betatron phase in the ion channel or any stronger
  /// field, for slipping a layer at most, and for changing p_z by a tenth at most.
  KOKKOS_FORCEINLINE_FUNCTION double substeps_in(double length, const BeamParticle& p,
                                                 const BeamFields& f) const {
    const double charge = std::fabs(beam_.charge_to_mass);
    const double force = std::fabs(f.wx) + std::fabs(f.wy);
    const double distance = at_least(f.distance, dx_);
    const double phases = length * per_phase_;
    // Each is compared with p_z, so that the common case needs no division.
    const double focusing = phases * phases * charge * at_least(channel_ * distance, 0.25 * force);
    const double others =
        at_least(length * charge * at_least(10 * std::fabs(f.ez), per_phase_ * std::fabs(f.bz)),
                 length * per_h_ * (1 + p.px * p.px + p.py * p.py) / (p.gamma + p.pz));
    if (focusing <= p.pz * distance && others <= p.pz) {
      return 1;
    }
    const double wanted = at_least(std::sqrt(focusing / (p.pz * distance)), others / p.pz);
    return std::ceil(at_most(wanted, 1e6));
  }

  KOKKOS_FORCEINLINE_FUNCTION double substep(BeamParticle& p, const BeamFields& f) const {
    const double remaining = s_next_ - p.s;
    if (remaining <= 0) {
      const double handed_over = at_most(0.5 * (s_next_ - s_), 4 * p.owed);
      p.flight = Flight::arrived;
      const double radiated = kick(p, p, f, beam_, p.owed - handed_over);
      p.owed = handed_over;
      return radiated;
    }
    const double count = substeps_in(remaining, p, f);
    const bool last = !(count > 1);
    const double length = last ? remaining : remaining / count;
    double radiated = 0;
    if (midpoint_) {
      BeamParticle mid = p;
      drift(mid, p, 0.5 * length);
      const BeamFields mid_fields = fields_(mid.x, mid.y, mid.zeta);
      kick(mid, p, f, beam_, 0.5 * length);
      drift(p, mid, length);
      radiated = kick(p, mid, mid_fields, beam_, length);
    } else {
      radiated = kick(p, p, f, beam_, p.owed + 0.5 * length);
      drift(p, p, length);
      p.owed = 0.5 * length;
    }
    if (last && (midpoint_ || p.s == s_) && p.flight == Flight::midway) {
      p.flight = Flight::arrived;
    }
    p.s = last ? s_next_ : p.s + length;
    return radiated;
  }

  FieldReader<geometry> fields_;
  MovingBeam beam_;
  double s_, s_next_, per_h_, dx_, wall_, per_phase_, channel_;
  bool midpoint_;
};

/// Pushes every beam's particles in a block whose layers are solved. `lane` is at its first.
template <Geometry geometry, class Worker>
KOKKOS_INLINE_FUNCTION void push_beams(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  if (all.physics.trapping) {
    const BeamPush<geometry> push(lane, static_cast<int>(all.beams.extent(0)) - 1);
    for (int i = worker.rank(); i < all.births(lane.id); i += worker.size()) {
      push.first_flight(all.nursery(lane.id, i));
    }
  }
  for (int beam = 0; beam < static_cast<int>(all.beams.extent(0)); ++beam) {
    const PoolSpan span = all.spans(lane.id, beam);
    if (span.end == span.begin || lane.step.index < all.beams(beam).start_step) {
      continue;
    }
    const BeamPush<geometry> push(lane, beam);
    const bool show = lane.step.show_particles;
    BeamSums sums;
    int own_leavers = 0;
    for (int i = span.begin + worker.rank(); i < span.end; i += worker.size()) {
      BeamParticle p = all.pool(i);
      push(p, sums, show ? &all.snapshot(i) : nullptr);
      own_leavers += int{push.leaves(p)};
      all.pool(i) = p;
    }
    for (int k = 0; k < count_of<BeamTally>; ++k) {
      if (sums.values[k] != 0) {
        Worker::add(all.beam_tallies(lane.id, beam, k), sums.values[k]);
      }
    }
    // Each thread gets one index of a range as long as the team.
    const auto leavers =
        static_cast<int>(worker.sum(worker.size(), [&](int) { return own_leavers; }));
    close_span(worker, lane, beam, leavers, [&](const BeamParticle& p) { return push.leaves(p); });
  }
}

} // namespace aqwake::kernels
