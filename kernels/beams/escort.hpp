#pragma once

#include "beam_motion.hpp"
#include "kernels/core/lane.hpp"

namespace aqwake::kernels {

/// A beam particle as modules see it, one at a time.
struct Traveller {
  Position at;
  Momentum p;
  double z;
  double carried[3];
  std::uint32_t draws;
  std::int32_t index;
  double weight; ///< zero for a copy, which must add to no sum
  double drag_loss;
  bool stopped;
};

/// What a traveller has just felt, over a length that may be negative.
struct Kick {
  BeamFields fields;
  Momentum before;
  double length;
  double z_end; ///< of the stretch that the kick stands for
  bool thin;    ///< an edge's: only the fields times the length mean anything
};

/// Along a straight line, to where z + tilt·ζ is `to`.
KOKKOS_INLINE_FUNCTION double distance_to(const Traveller& traveller, double to, double tilt) {
  return (to - traveller.z - tilt * traveller.at.zeta) / (1 + tilt * traveller.p.rates().slip);
}
KOKKOS_INLINE_FUNCTION void fly(Traveller& traveller, double distance) {
  traveller.at = drift(traveller.at, traveller.p, traveller.p.rates(), distance);
  traveller.z += distance;
}

/// For runs that have none.
struct NoEscort {
  static constexpr bool present = false;
};

/// Leads one beam's particles through the modules' hooks for single particles. A module may watch
/// the kicks, and may steer a particle through the drift between two of them.
///
/// Its functions are not inlined: the push would have many copies of them, and no registers left.
template <class Modules>
struct Escort {
  static constexpr bool present = true;

  KOKKOS_INLINE_FUNCTION Escort(const Modules& all, const Lane& own_lane, int own_beam)
      : modules(all), lane(own_lane), beam(own_beam) {
    modules.each([&](const auto& module) {
      watches |= module.watches_kicks(lane, beam);
      steers |= module.changes_drifts(lane, beam);
    });
  }

  [[gnu::noinline]] KOKKOS_FUNCTION void kicked(Traveller& traveller, const Kick& kick) const {
    modules.each([&](const auto& module) { module.after_kick(lane, beam, traveller, kick); });
  }

  /// Until z + tilt·ζ has grown by `length`.
  [[gnu::noinline]] KOKKOS_FUNCTION void travel(Traveller& traveller, double length,
                                                double tilt) const {
    const double from = traveller.z, to = from + tilt * traveller.at.zeta + length;
    modules.each([&](const auto& module) { module.steer(*this, traveller, to, tilt); });
    if (!traveller.stopped) {
      fly(traveller, distance_to(traveller, to, tilt));
    }
    modules.each([&](const auto& module) { module.after_drift(lane, beam, traveller, from); });
  }

  /// A kick by a module's own fields. `by.before` is filled in here.
  KOKKOS_INLINE_FUNCTION void apply(Traveller& traveller, Kick by) const {
    const MovingBeam& own = lane.all.beams.moving(beam);
    const Momentum& p = by.before = traveller.p;
    const Kicked after =
        by.thin ? kick<true>(p, p.rates(), by.fields, own, by.length)
                : kick<true>(p, p.rates(), by.fields, own, by.length, modules.beam_force(beam));
    traveller.p = after.p;
    traveller.drag_loss += after.drag_loss;
    traveller.stopped = after.going == 0;
    if (watches && !traveller.stopped) {
      kicked(traveller, by);
    }
  }

  const Modules& modules;
  const Lane& lane;
  int beam;
  bool watches = false, steers = false;
};

/// What a batch keeps of its travellers beside their motion.
template <int width>
struct Luggage {
  double carried[width][3], weight[width];
  std::uint32_t draws[width];
  std::int32_t index[width];
  int count = 0;
};

} // namespace aqwake::kernels
