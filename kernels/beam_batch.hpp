#pragma once

#include "beam_gather.hpp"

namespace aqwake::kernels {

/// Beam particles on their way from a step's position to the next, within one block: several for
/// a CPU thread's vector registers, one for a GPU thread. Each takes its own sub-steps of
/// kick–drift–kick in this step's fields.
///
/// The last half kick waits for the next step's fields, which makes a single sub-step symplectic.
/// With several, a stretch of up to two is handed over in that way, so that the fields' change is
/// still followed to second order; more would resonate with the betatron motion.
template <Geometry geometry, bool full, int width>
class BeamBatch {
public:
  KOKKOS_INLINE_FUNCTION BeamBatch(const Lane& lane, int beam)
      : fields_(lane), beam_(lane.all.beams(beam)), from_(lane.step.s), to_(lane.step.s_next),
        per_h_(1 / lane.h), dx_(1 / lane.all.mesh.per_dx),
        per_phase_(1 / lane.all.physics.substep_phase),
        channel_(lane.step.peak_density * (geometry == Geometry::planar ? 1 : 0.5)),
        midpoint_(lane.all.physics.paper) {}

  KOKKOS_FORCEINLINE_FUNCTION bool leaves(const BeamParticle& p) const {
    return p.flight == Flight::stopped || !fields_.covers(p.zeta);
  }
  /// Whether the particle has anything to do in this block.
  KOKKOS_FORCEINLINE_FUNCTION bool concerns(const BeamParticle& p) const {
    return stands_at(p, from_) || (p.flight == Flight::midway && fields_.covers(p.zeta));
  }

  KOKKOS_FORCEINLINE_FUNCTION void load(int i, const BeamParticle& p) {
    set(i, Position{p.x, p.y, p.zeta}, Momentum{p.px, p.py, p.pz, p.gamma});
    s_[i] = p.s;
    owed_[i] = p.owed;
    state_[i] = p.flight == Flight::arrived ? arrived : moving;
    radiated_[i] = 0;
  }

  /// Returns the γ that the particle has radiated.
  KOKKOS_FORCEINLINE_FUNCTION double store(int i, BeamParticle& p) const {
    p.x = x_[i];
    p.y = y_[i];
    p.zeta = zeta_[i];
    p.px = px_[i];
    p.py = py_[i];
    p.pz = pz_[i];
    p.gamma = gamma_[i];
    p.s = s_[i];
    p.owed = owed_[i];
    p.flight = state_[i] == arrived   ? Flight::arrived
               : state_[i] == stopped ? Flight::stopped
                                      : Flight::midway;
    return radiated_[i];
  }

  KOKKOS_FORCEINLINE_FUNCTION double distance(int i) const { return fields_[i].distance; }

  /// Gives those that stand at this step the kick that they are owed, and starts them.
  KOKKOS_FORCEINLINE_FUNCTION void synchronise() {
    fields_.gather([&](int i) { return position(i); });
    const double started = to_ > from_ ? moving : arrived;
    vector_for(width, [&](int i) {
      const bool fresh = state_[i] == arrived;
      const double length = fresh ? owed_[i] : 0;
      const Kicked kicked = kick<full>(momentum(i), momentum(i), fields_[i], beam_, length);
      update(i, length != 0, position(i), kicked);
      owed_[i] -= length;
      state_[i] = kicked.going == 0 ? stopped : fresh ? started : state_[i];
    });
  }

  /// After `synchronise`: pushes each until it arrives, stops or slips out of the block.
  KOKKOS_FORCEINLINE_FUNCTION void advance() {
    while (substep<true>() > 0) {
      fields_.gather([&](int i) { return position(i); });
    }
  }

  /// The first push of electrons that the wake has just caught. The wake moves with them while this
  /// step's fields stand still, so they read them where their phase was at this step.
  KOKKOS_FORCEINLINE_FUNCTION void advance_with_wake(double recession) {
    do {
      fields_.gather([&](int i) {
        return Position{x_[i], y_[i],
                        fields_.nearest_covered(zeta_[i] - recession * (s_[i] - from_))};
      });
    } while (substep<false>() > 0);
  }

private:
  // Numbers, so that they share vector registers with the rest.
  static constexpr double arrived = 0, moving = 1, slipped_out = 2, stopped = 3;

  KOKKOS_FORCEINLINE_FUNCTION Position position(int i) const { return {x_[i], y_[i], zeta_[i]}; }
  KOKKOS_FORCEINLINE_FUNCTION Momentum momentum(int i) const {
    return {px_[i], py_[i], pz_[i], gamma_[i]};
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Position& at, const Momentum& p) {
    x_[i] = at.x;
    y_[i] = at.y;
    zeta_[i] = at.zeta;
    px_[i] = p.x;
    py_[i] = p.y;
    pz_[i] = p.z;
    gamma_[i] = p.gamma;
  }
  /// A length of zero changes nothing but for the rounding of p_z, which `active` prevents.
  KOKKOS_FORCEINLINE_FUNCTION void update(int i, bool active, const Position& at, Kicked kicked) {
    kicked.p.z = active ? kicked.p.z : pz_[i];
    set(i, at, kicked.p);
    radiated_[i] += kicked.radiated;
  }

  /// The sub-steps that a length needs: for the betatron phase in the ion channel or any stronger
  /// field, for slipping a layer at most, and for changing p_z by a tenth at most.
  KOKKOS_FORCEINLINE_FUNCTION double substeps_in(double length, const Momentum& p,
                                                 const BeamFields& f) const {
    const double charge = std::fabs(beam_.charge_to_mass);
    const auto rates = p.per_pz_and_slip();
    const double force = std::fabs(f.wx) + std::fabs(f.wy);
    const double focusing = at_least(0.25 * force / at_least(f.distance, dx_), channel_);
    const double turning = at_least(10 * std::fabs(f.ez), per_phase_ * std::fabs(f.bz));
    const double rate = at_least(per_phase_ * std::sqrt(charge * focusing * rates.first),
                                 at_least(charge * turning * rates.first, per_h_ * rates.second));
    return static_cast<int>(at_most(length * rate, 1e6)) + 1;
  }

  /// Returns how many are still moving. Those that are `confined` leave off at the block's end.
  template <bool confined>
  KOKKOS_FORCEINLINE_FUNCTION double substep() {
    double lengths[width], last[width];
    vector_for(width, [&](int i) {
      const double remaining = state_[i] == moving ? to_ - s_[i] : 0;
      last[i] = substeps_in(remaining, momentum(i), fields_[i]);
      lengths[i] = remaining / last[i];
    });
    midpoint_ ? step_by_midpoint(lengths) : step_by_leapfrog(lengths);
    // One that has taken several still has to hand over its last kick.
    const double single = midpoint_ ? 0 : to_ - from_;
    return vector_sum<double>(width, [&](int i) {
      const double next = !confined || fields_.covers(zeta_[i]) ? moving : slipped_out;
      const double at_end = lengths[i] >= single ? arrived : lengths[i] == 0 ? arrived : next;
      const double state = state_[i];
      const double s = last[i] == 1 ? to_ : s_[i] + lengths[i];
      s_[i] = state == moving ? s : s_[i];
      const double updated = last[i] == 1 ? at_end : next;
      state_[i] = state == moving ? updated : state;
      return state_[i] == moving ? 1.0 : 0.0;
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void step_by_leapfrog(const double* lengths) {
    vector_for(width, [&](int i) {
      const bool active = state_[i] == moving;
      const double handed_over = at_most(0.5 * (to_ - from_), 4 * owed_[i]);
      const double owed = lengths[i] > 0 ? 0.5 * lengths[i] : handed_over;
      const double length = owed_[i] + (lengths[i] > 0 ? owed : -owed);
      const Kicked kicked =
          kick<full>(momentum(i), momentum(i), fields_[i], beam_, active ? length : 0);
      update(i, active, drift(position(i), kicked.p, lengths[i]), kicked);
      owed_[i] = active ? owed : owed_[i];
      state_[i] = kicked.going == 0 ? stopped : state_[i];
    });
  }

  /// The paper's push, which is not symplectic.
  KOKKOS_FORCEINLINE_FUNCTION void step_by_midpoint(const double* lengths) {
    Momentum middle[width];
    vector_for(width, [&](int i) {
      middle[i] = kick<full>(momentum(i), momentum(i), fields_[i], beam_, 0.5 * lengths[i]).p;
    });
    fields_.gather([&](int i) { return drift(position(i), momentum(i), 0.5 * lengths[i]); });
    vector_for(width, [&](int i) {
      const Kicked kicked = kick<full>(momentum(i), middle[i], fields_[i], beam_, lengths[i]);
      update(i, lengths[i] > 0, drift(position(i), middle[i], lengths[i]), kicked);
      state_[i] = kicked.going == 0 ? stopped : state_[i];
    });
  }

  BeamGather<geometry, full, width> fields_;
  double x_[width], y_[width], zeta_[width], px_[width], py_[width], pz_[width], gamma_[width];
  double s_[width], owed_[width], state_[width], radiated_[width];
  MovingBeam beam_;
  double from_, to_, per_h_, dx_, per_phase_, channel_;
  bool midpoint_;
};

} // namespace aqwake::kernels
