#pragma once

#include "beam_motion.hpp"
#include "kernels/core/workers.hpp"

namespace aqwake::kernels {

/// One thread's share of a beam's tallies, kept in `width` columns so that vector instructions can
/// add that many particles at once.
template <int width>
class BeamSums {
public:
  /// The tallies that it keeps are those before this.
  static constexpr int count = static_cast<int>(BeamTally::drag_loss);

  KOKKOS_FORCEINLINE_FUNCTION explicit BeamSums(const MovingBeam& beam)
      : origin_(beam.origin), core_from_(beam.core_from), core_to_(beam.core_to) {}

  KOKKOS_FORCEINLINE_FUNCTION bool has_core() const { return core_from_ <= core_to_; }

  KOKKOS_FORCEINLINE_FUNCTION void add(int column, BeamTally tally, double amount) {
    values_[static_cast<int>(tally)][column] += amount;
  }
  KOKKOS_FORCEINLINE_FUNCTION void add_to_all(int column, const Position& at, const Momentum& p,
                                              double weight) {
    add_moments(0, column, at, p, weight);
  }
  KOKKOS_FORCEINLINE_FUNCTION void add_to_core(int column, const Position& at, const Momentum& p,
                                               double weight) {
    const double behind_front = at.zeta >= core_from_ ? weight : 0;
    add_moments(count_of<Moment>, column, at, p, at.zeta <= core_to_ ? behind_front : 0);
  }

  KOKKOS_FORCEINLINE_FUNCTION void clear() {
    for (auto& row : values_) {
      for (double& value : row) {
        value = 0;
      }
    }
  }

  /// `tally` counts as Moment and BeamTally do.
  KOKKOS_FORCEINLINE_FUNCTION double total(int tally) const {
    double sum = 0;
    for (const double value : values_[tally]) {
      sum += value;
    }
    return sum;
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION void add_moments(int first, int column, const Position& at,
                                               const Momentum& p, double weight) {
    const auto add = [&](Moment moment, double value) {
      values_[first + static_cast<int>(moment)][column] += weight * value;
    };
    const double x = at.x - origin_.x, px = p.x - origin_.px;
    const double y = at.y - origin_.y, py = p.y - origin_.py;
    const double z = at.zeta - origin_.zeta, g = p.gamma - origin_.gamma;
    add(Moment::weight, 1);
    add(Moment::x, x);
    add(Moment::px, px);
    add(Moment::xx, x * x);
    add(Moment::xpx, x * px);
    add(Moment::pxpx, px * px);
    add(Moment::y, y);
    add(Moment::py, py);
    add(Moment::yy, y * y);
    add(Moment::ypy, y * py);
    add(Moment::pypy, py * py);
    add(Moment::z, z);
    add(Moment::zz, z * z);
    add(Moment::g, g);
    add(Moment::gg, g * g);
  }

  double values_[count][width] = {};
  Held<BeamParticle, width> origin_;
  Held<double, width> core_from_, core_to_;
};

} // namespace aqwake::kernels
