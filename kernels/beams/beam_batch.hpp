#pragma once

#include "beam_gather.hpp"
#include "escort.hpp"

namespace aqwake::kernels {

/// Beam particles on their way from a step's position to the next, within one block: several for
/// a CPU thread's vector registers, one for a GPU thread. Each takes its own sub-steps of
/// kick–drift–kick in this step's fields.
///
/// The last half kick waits for the next step's fields, which makes a single sub-step symplectic.
/// With several, a stretch of a few is handed over in that way, so that the fields' change is
/// still followed to second order; more would resonate with the betatron motion.
///
/// Lengths are along s. The equations of motion are in z, and dz/ds = 1/(1 + α dζ/dz) for α = 0
/// or ½.
template <Geometry geometry, bool full, int width, class Force, class AnyEscort = NoEscort>
class BeamBatch {
public:
  /// On a GPU, so that a thread has none left for sums that it keeps from particle to particle.
  static constexpr bool fills_registers = is_volume(geometry) || AnyEscort::present;
  static constexpr bool escorted = AnyEscort::present;

  template <class AnyLane>
  KOKKOS_INLINE_FUNCTION BeamBatch(const AnyLane& lane, int beam, const Force& force,
                                   const AnyEscort& escort = {})
      : fields_(lane), beam_(lane.all.beams.moving(beam)), force_(force), escort_(escort),
        from_(lane.step.s), to_(lane.step.s_next), per_h_(1 / lane.h),
        per_dx_(lane.all.mesh.per_dx), per_phase_(1 / lane.all.physics.substep_phase),
        channel_(lane.step.peak_density * (1.0 / dimensions(geometry))),
        tilt_(lane.all.physics.tilt), midpoint_(lane.all.physics.paper) {}

  KOKKOS_FORCEINLINE_FUNCTION bool leaves(const BeamParticle& p) const {
    return fields_.is_left_by(p);
  }
  /// Whether the particle's way to the next step begins in this block.
  KOKKOS_FORCEINLINE_FUNCTION bool starts(const BeamParticle& p) const {
    return stands_at(p, from_) || (p.flight == Flight::waiting && p.s < to_);
  }
  /// Whether the particle has anything to do in this block.
  KOKKOS_FORCEINLINE_FUNCTION bool concerns(const BeamParticle& p) const {
    return starts(p) || (p.flight == Flight::midway && fields_.covers(p.zeta));
  }

  KOKKOS_FORCEINLINE_FUNCTION void load(int i, const BeamParticle& p) {
    set(i, position_of(p));
    set(i, momentum_of(p));
    s_[i] = p.s;
    owed_[i] = p.owed;
    state_[i] = p.flight == Flight::midway ? moving : arrived;
    if constexpr (escorted) {
      for (int k = 0; k < 3; ++k) {
        luggage_.carried[i][k] = p.carried[k];
      }
      luggage_.weight[i] = p.weight;
      luggage_.draws[i] = p.draws;
      luggage_.index[i] = p.index;
    }
  }
  /// So many are loaded; the other places only fill the vector.
  KOKKOS_FORCEINLINE_FUNCTION void set_count([[maybe_unused]] int count) {
    if constexpr (escorted) {
      luggage_.count = count;
    }
  }
  /// What happens to these particles from now on is only looked at.
  KOKKOS_FORCEINLINE_FUNCTION void become_copy() {
    if constexpr (escorted) {
      for (double& weight : luggage_.weight) {
        weight = 0;
      }
    }
  }

  /// Returns the γ that the particle has lost to drag.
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
    p.flight = static_cast<Flight>(static_cast<int>(std::fabs(state_[i])));
    if constexpr (escorted) {
      for (int k = 0; k < 3; ++k) {
        p.carried[k] = static_cast<float>(luggage_.carried[i][k]);
      }
      p.draws = luggage_.draws[i];
    }
    return full ? drag_loss_[i] : 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION Position position(int i) const { return {x_[i], y_[i], zeta_[i]}; }
  KOKKOS_FORCEINLINE_FUNCTION Momentum momentum(int i) const {
    return {px_[i], py_[i], pz_[i], gamma_[i]};
  }
  KOKKOS_FORCEINLINE_FUNCTION double z(int i) const { return s_[i] - tilt_ * zeta_[i]; }
  KOKKOS_FORCEINLINE_FUNCTION const double* carried(int i) const { return luggage_.carried[i]; }
  KOKKOS_FORCEINLINE_FUNCTION bool inside(int i) const { return fields_.inside(x_[i], y_[i]); }

  /// Gives those that stand at this step the kick that they are owed, and starts them.
  KOKKOS_FORCEINLINE_FUNCTION void synchronise() {
    gather_anew();
    const double started = to_ > from_ ? moving : arrived;
    double lengths[width];
    vector_for(width, [&](int i) {
      start(i);
      const double owed = state_[i] == arrived ? owed_[i] : 0;
      owed_[i] -= owed;
      lengths[i] = owed * dz_ds(i);
      state_[i] = state_[i] == arrived ? started : moving;
    });
    kick_all(
        lengths, [&](int i) { return rates(i); }, nullptr);
  }

  /// After `synchronise`: pushes each until it arrives, stops or slips out of the block.
  /// After each sub-step it calls `passed(ζ of each before it)`.
  template <class Passed>
  KOKKOS_FORCEINLINE_FUNCTION void advance(const Passed& passed) {
    for (bool moves = true; moves;) {
      double before[width];
      vector_for(width, [&](int i) { before[i] = zeta_[i]; });
      moves = substep<true>() > 0;
      passed(before);
      if (moves) {
        gather_anew();
      }
    }
  }

  /// After `synchronise`: takes each on by a distance in z, in this step's fields, and leaves it
  /// synchronised. It is for a copy, which may look beyond the block and sees its last layer there.
  KOKKOS_FORCEINLINE_FUNCTION void look_ahead(const double* distances) {
    double left[width], owed[width], lengths[width], kicks[width];
    // Over a fifth of a sub-step the fields' change alters an emittance by 2 parts in 10 000.
    const double far = vector_sum<double>(width, [&](int i) {
      lengths[i] =
          (int{!steered()} & int{substeps_in(5 * distances[i], i) == 1}) != 0 ? distances[i] : 0;
      owed[i] = 0;
      return left[i] = distances[i] - lengths[i];
    });
    if (vector_sum<double>(width, [&](int i) { return lengths[i]; }) > 0) {
      coast(lengths);
    }
    if (far == 0) {
      return;
    }
    for (bool moves = true; moves;) {
      moves = vector_sum<double>(width, [&](int i) {
                left[i] = state_[i] == stopped ? 0 : left[i];
                const double count = substeps_in(left[i], i);
                lengths[i] = left[i] / count;
                left[i] = count == 1 ? 0 : left[i] - lengths[i];
                kicks[i] = owed[i] + 0.5 * lengths[i];
                owed[i] = 0.5 * lengths[i];
                return left[i];
              }) > 0;
      kick_all(
          kicks, [&](int i) { return rates(i); }, nullptr);
      if (steered()) {
        for_each_traveller(lengths, [&](int i) {
          const double to = z(i) + lengths[i];
          travel(i, momentum(i), lengths[i], 0);
          s_[i] = to + tilt_ * zeta_[i];
        });
      } else {
        vector_for(width, [&](int i) {
          set(i, drift(position(i), momentum(i), rates(i), lengths[i]));
          s_[i] += lengths[i] * (1 + tilt_ * slip_[i]);
        });
      }
      gather_anew();
    }
    kick_all(
        owed, [&](int i) { return rates(i); }, nullptr);
  }

  /// The fields where the particles now are.
  KOKKOS_FORCEINLINE_FUNCTION void gather_anew() {
    fields_.gather([&](int i) { return position(i); });
  }

  /// The push of particles that fall back together with the wake, at dζ/ds = `recession`. This
  /// step's fields stand still, so they read them where their phase was at this step.
  KOKKOS_FORCEINLINE_FUNCTION void advance_with_wake(double recession) {
    vector_for(width, [&](int i) { start(i); });
    do {
      fields_.gather([&](int i) {
        return Position{x_[i], y_[i],
                        fields_.nearest_covered(zeta_[i] - recession * (s_[i] - from_))};
      });
    } while (substep<false>() > 0);
  }

private:
  /// In sub-steps. Hosing is damped at first order in the step unless half of that is handed over.
  static constexpr double most_handed_over = is_volume(geometry) ? 5 : 2;
  // Numbers, so that they share vector registers with the rest. Their magnitude is a Flight.
  static constexpr double arrived = static_cast<int>(Flight::arrived),
                          moving = static_cast<int>(Flight::midway), slipped_out = -moving,
                          stopped = static_cast<int>(Flight::stopped);

  KOKKOS_FORCEINLINE_FUNCTION Rates rates(int i) const { return {per_pz_[i], slip_[i]}; }

  KOKKOS_FORCEINLINE_FUNCTION double dz_ds(int i) const { return 1 - 2 * tilt_ * lag_[i]; }

  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Position& at) {
    x_[i] = at.x;
    y_[i] = at.y;
    zeta_[i] = at.zeta;
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Momentum& p) {
    px_[i] = p.x;
    py_[i] = p.y;
    pz_[i] = p.z;
    gamma_[i] = p.gamma;
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(int i, const Rates& of_momentum) {
    per_pz_[i] = of_momentum.per_pz;
    slip_[i] = of_momentum.slip;
    lag_[i] = of_momentum.lag;
  }
  KOKKOS_FORCEINLINE_FUNCTION void start(int i) {
    set(i, momentum(i).rates());
    drag_loss_[i] = 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION bool steered() const {
    if constexpr (escorted) {
      return escort_.steers;
    }
    return false;
  }

  /// For those that are under way and have a length to go.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void for_each_traveller([[maybe_unused]] const double* lengths,
                                                      [[maybe_unused]] const Visit& visit) {
    if constexpr (escorted) {
      for (int i = 0; i < luggage_.count; ++i) {
        if (lengths[i] != 0 && state_[i] != stopped) {
          visit(i);
        }
      }
    }
  }

  /// Lets `use(traveller)` change what a particle carries, and returns the traveller.
  template <class Use>
  KOKKOS_FORCEINLINE_FUNCTION Traveller lend(int i, const Momentum& p, const Use& use) {
    double* own = luggage_.carried[i];
    Traveller traveller{
        position(i),        p, z(i), {own[0], own[1], own[2]}, luggage_.draws[i], luggage_.index[i],
        luggage_.weight[i], 0, false};
    use(traveller);
    for (int k = 0; k < 3; ++k) {
      own[k] = traveller.carried[k];
    }
    luggage_.draws[i] = traveller.draws;
    return traveller;
  }

  /// The escort's drift, which starts with the velocity of `p`. It leaves s as it is.
  KOKKOS_FORCEINLINE_FUNCTION void travel([[maybe_unused]] int i, [[maybe_unused]] Momentum p,
                                          [[maybe_unused]] double length,
                                          [[maybe_unused]] double tilt) {
    if constexpr (escorted) {
      const Traveller after =
          lend(i, p, [&](Traveller& own) { escort_.travel(own, length, tilt); });
      set(i, after.at);
      px_[i] += after.p.x - p.x;
      py_[i] += after.p.y - p.y;
      gamma_[i] += after.p.gamma - p.gamma;
      const double square = gamma_[i] * gamma_[i] - 1 - px_[i] * px_[i] - py_[i] * py_[i];
      pz_[i] = std::sqrt(at_least(square, least_pz * least_pz));
      set(i, momentum(i).rates());
      drag_loss_[i] += after.drag_loss;
      state_[i] = after.stopped ? stopped : state_[i];
    }
  }

  /// With the velocities that `rates_of(i)` belong to. A kick stands for a stretch of z that ends
  /// `ahead[i]` beyond the particle, or if that is null, at it.
  template <class RatesOf>
  KOKKOS_FORCEINLINE_FUNCTION void kick_all(const double* lengths, const RatesOf& rates_of,
                                            [[maybe_unused]] const double* ahead) {
    if constexpr (escorted) {
      Momentum before[width];
      vector_for(width, [&](int i) { before[i] = momentum(i); });
      kick_all(lengths, rates_of);
      if (escort_.watches) {
        for_each_traveller(lengths, [&](int i) {
          const Kick felt{fields_[i], before[i], lengths[i], z(i) + (ahead ? ahead[i] : 0), false};
          lend(i, momentum(i), [&](Traveller& own) { escort_.kicked(own, felt); });
        });
      }
    } else {
      kick_all(lengths, rates_of);
    }
  }
  template <class RatesOf>
  KOKKOS_FORCEINLINE_FUNCTION void kick_all(const double* lengths, const RatesOf& rates_of) {
    vector_for(width, [&](int i) {
      Kicked kicked = kick<full>(momentum(i), rates_of(i), fields_[i], beam_, lengths[i], force_);
      // A length of zero would change nothing but the rounding of p_z.
      kicked.p.z = lengths[i] != 0 ? kicked.p.z : pz_[i];
      set(i, kicked.p);
      if constexpr (full) {
        drag_loss_[i] += kicked.drag_loss;
      }
      state_[i] = kicked.going == 0 ? stopped : state_[i];
    });
    vector_for(width, [&](int i) { set(i, momentum(i).rates()); });
  }

  /// The sub-steps that a length needs: for the betatron phase in the ion channel or any stronger
  /// field, for slipping a layer at most, and for changing p_z by a tenth at most.
  KOKKOS_FORCEINLINE_FUNCTION double substeps_in(double length, int i) const {
    const BeamFields f = fields_[i];
    const double response = std::fabs(beam_.charge_to_mass) * per_pz_[i];
    const double force = std::fabs(f.wx) + std::fabs(f.wy);
    const double focusing =
        at_least(0.25 * force * at_most(fields_.per_distance(i), per_dx_), channel_);
    const double turning = at_least(10 * std::fabs(f.ez), per_phase_ * std::fabs(f.bz));
    const double rate = at_least(per_phase_ * std::sqrt(response * focusing),
                                 at_least(response * turning, per_h_ * slip_[i]));
    return static_cast<int>(at_most(length * rate, 1e6)) + 1;
  }

  /// Returns how many are still moving. Those that are `confined` leave off at the block's end.
  template <bool confined>
  KOKKOS_FORCEINLINE_FUNCTION double substep() {
    double lengths[width], last[width];
    vector_for(width, [&](int i) {
      const double remaining = state_[i] == moving ? to_ - s_[i] : 0;
      last[i] = substeps_in(remaining, i);
      lengths[i] = remaining / last[i];
    });
    midpoint_ ? step_by_midpoint(lengths) : step_by_leapfrog(lengths);
    // One that has taken several still has to hand over its last kick.
    const double single = midpoint_ ? 0 : to_ - from_;
    // In three loops, since compilers give up on selects that depend on each other.
    double next[width];
    vector_for(width, [&](int i) {
      next[i] = !confined || fields_.covers(zeta_[i]) ? moving : slipped_out;
      const double s = last[i] == 1 ? to_ : s_[i] + lengths[i];
      s_[i] = state_[i] == moving ? s : s_[i];
    });
    vector_for(width, [&](int i) {
      const bool ends = int{last[i] == 1} & (int{lengths[i] >= single} | int{lengths[i] == 0});
      const double updated = ends ? arrived : next[i];
      state_[i] = state_[i] == moving ? updated : state_[i];
    });
    return vector_sum<double>(width, [&](int i) { return state_[i] == moving ? 1.0 : 0.0; });
  }

  /// Over distances in z, in the fields that are already gathered.
  KOKKOS_FORCEINLINE_FUNCTION void coast(const double* distances) {
    vector_for(width, [&](int i) {
      set(i, drift(position(i), momentum(i), rates(i), 0.5 * distances[i]));
    });
    kick_all(
        distances, [&](int i) { return rates(i); }, nullptr);
    vector_for(width, [&](int i) {
      set(i, drift(position(i), momentum(i), rates(i), 0.5 * distances[i]));
      s_[i] += distances[i] * (1 + tilt_ * slip_[i]);
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void step_by_leapfrog(const double* lengths) {
    double kicks[width], ahead[width];
    vector_for(width, [&](int i) {
      const bool active = state_[i] == moving;
      const double handed_over = at_most(0.5 * (to_ - from_), 2 * most_handed_over * owed_[i]);
      const double owed = lengths[i] > 0 ? 0.5 * lengths[i] : handed_over;
      const double length = owed_[i] + (lengths[i] > 0 ? owed : -owed);
      kicks[i] = active ? length * dz_ds(i) : 0;
      ahead[i] = lengths[i] > 0 ? owed : -owed;
      owed_[i] = active ? owed : owed_[i];
    });
    kick_all(
        kicks, [&](int i) { return rates(i); }, ahead);
    if (steered()) {
      for_each_traveller(lengths, [&](int i) { travel(i, momentum(i), lengths[i], tilt_); });
      return;
    }
    vector_for(width, [&](int i) {
      const double length = state_[i] == stopped ? 0 : lengths[i] * dz_ds(i);
      set(i, drift(position(i), momentum(i), rates(i), length));
    });
  }

  /// The paper's push, which is not symplectic.
  KOKKOS_FORCEINLINE_FUNCTION void step_by_midpoint(const double* lengths) {
    Momentum middle[width];
    vector_for(width, [&](int i) {
      middle[i] = kick<full>(momentum(i), rates(i), fields_[i], beam_, 0.5 * lengths[i], force_).p;
    });
    fields_.gather(
        [&](int i) { return drift(position(i), momentum(i), rates(i), 0.5 * lengths[i]); });
    kick_all(
        lengths, [&](int i) { return middle[i].rates(); }, lengths);
    if (steered()) {
      for_each_traveller(lengths, [&](int i) { travel(i, middle[i], lengths[i], 0); });
      return;
    }
    vector_for(width, [&](int i) {
      set(i, drift(position(i), middle[i], middle[i].rates(), lengths[i]));
    });
  }

  BeamGather<geometry, full, width> fields_;
  double x_[width], y_[width], zeta_[width], px_[width], py_[width], pz_[width], gamma_[width];
  double per_pz_[width], slip_[width], lag_[width], s_[width], owed_[width], state_[width],
      drag_loss_[width];
  MovingBeam beam_;
  Force force_;
  AnyEscort escort_;
  std::conditional_t<escorted, Luggage<width>, NoEscort> luggage_;
  double from_, to_, per_h_, per_dx_, per_phase_, channel_, tilt_;
  bool midpoint_;
};

} // namespace aqwake::kernels
