#pragma once

#include "kernels/beams/escort.hpp"
#include "lane.hpp"

namespace aqwake::kernels {

/// An oscillating electric field at a node, which the grid does not resolve.
struct Oscillation {
  double amplitude = 0; ///< of a circular one, √2 times its magnitude
  double wavenumber = 1;
  bool circular = false, along_y = false;
};

/// The variances of transverse momenta that a jet's particles have, and the jet does not carry.
struct HiddenSpread {
  double x = 0, y = 0;
};

/// The kernels of a physics module. A module derives from this, declares its arrays as any
/// ArrayGroup does, and hides the hooks that it needs. Hooks are found at compile time, and called
/// only in runs that use the module, in the order in which they stand here.
class Module : public ArrayGroup {
public:
  using ArrayGroup::ArrayGroup;

  /// Fields that must be known before the jets cross a layer: whether there are any, their
  /// right-hand sides, and their FieldEquations, each given to `solver(lane, equation)`.
  static constexpr bool has_early_fields = false;
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void assemble_early(const Worker&, const Lane&) const {}
  template <class Solver>
  KOKKOS_INLINE_FUNCTION void solve_early(Solver&, const Lane&) const {}

  /// The forces on the jets are set, and the jets have yet to move. It is also given all modules.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void open_layer(const Worker&, const Lane&, const Modules&) const {}

  /// Particles that cross the layer beside the jets: whether there are any, and their push.
  static constexpr bool moves_particles = false;
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void move_particles(const Worker&, const Lane&, const Modules&) const {}

  /// The wake's equations have their right-hand sides. The flag tells a layer's last pass.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_sources(const Worker&, const Lane&, bool) const {}
  /// What to add to the c of the equations for transverse fields.
  KOKKOS_INLINE_FUNCTION double extra_shift(const Lane&) const { return 0; }
  /// They are solved, and nothing has been derived from the solutions yet.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_solutions(const Worker&, const Lane&, bool) const {}
  /// E_z, and then V, have just been found.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_ez(const Worker&, const Lane&, bool) const {}
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void adjust_v(const Worker&, const Lane&, bool) const {}

  /// The layer's fields are final.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void measure_layer(const Worker&, const Lane&) const {}
  /// The newest fields go into that slot of the block's record.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void record_layer(const Worker&, const Lane&, int) const {}
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void close_layer(const Worker&, const Lane&) const {}

  /// The block is solved, and the beams are about to be pushed with this model.
  template <Geometry geometry, bool full, class Worker>
  KOKKOS_INLINE_FUNCTION void push_own_particles(const Worker&, const Lane&) const {}
  /// The force on a moving beam's particles, in runs with Physics::beam_forces. Unlike the other
  /// hooks it is also called if the module is not in use.
  KOKKOS_INLINE_FUNCTION NoForce beam_force(int) const { return {}; }

  /// In runs with Physics::escorts: whether it has to see a beam's kicks in this step, and one.
  KOKKOS_INLINE_FUNCTION bool watches_kicks(const Lane&, int) const { return false; }
  KOKKOS_INLINE_FUNCTION void after_kick(const Lane&, int, Traveller&, const Kick&) const {}
  /// Whether it has a part in a beam's drifts in this step. It may take a traveller some of the way
  /// to where z + tilt·ζ has a value, and may change one that has come from a z.
  KOKKOS_INLINE_FUNCTION bool changes_drifts(const Lane&, int) const { return false; }
  template <class AnyEscort>
  KOKKOS_INLINE_FUNCTION void steer(const AnyEscort&, Traveller&, double, double) const {}
  KOKKOS_INLINE_FUNCTION void after_drift(const Lane&, int, Traveller&, double) const {}

  /// For other modules: that of the jet at a place.
  KOKKOS_INLINE_FUNCTION HiddenSpread hidden_spread(const Lane&, int) const { return {}; }
  /// For other modules: calls `use(Oscillation)` for each that there is at a node.
  template <class Use>
  KOKKOS_INLINE_FUNCTION void for_each_carrier(const Lane&, int, const Use&) const {}
};

/// Several forces on beam particles, one after the other.
template <class... Forces>
struct ForceSequence : NoForce {};

template <class First, class... Rest>
struct ForceSequence<First, Rest...> {
  KOKKOS_FORCEINLINE_FUNCTION explicit ForceSequence(const First& own, const Rest&... others)
      : first(own), rest{others...} {}

  KOKKOS_FORCEINLINE_FUNCTION void operator()(KickEnd& p, const BeamFields& f,
                                              double length) const {
    first(p, f, length);
    rest(p, f, length);
  }

  First first;
  ForceSequence<Rest...> rest;
};

template <class... Members>
struct ModuleSet : Members... {
  explicit ModuleSet(Registry& registry) : Members(registry)... {}

  template <class Member>
  KOKKOS_FORCEINLINE_FUNCTION const Member& get() const {
    return *this;
  }
  /// Calls `use(module)` for those that are in use.
  template <class Use>
  KOKKOS_FORCEINLINE_FUNCTION void each(const Use& use) const {
    ((get<Members>().in_use() ? use(get<Members>()) : void()), ...);
  }
  template <class Use>
  void each_on_host(const Use& use) const {
    ((get<Members>().in_use() ? use(get<Members>()) : void()), ...);
  }

  KOKKOS_FORCEINLINE_FUNCTION auto beam_force(int beam) const {
    return ForceSequence<decltype(get<Members>().beam_force(beam))...>(
        get<Members>().beam_force(beam)...);
  }
  bool moves_particles() const {
    return ((Members::moves_particles && get<Members>().in_use()) || ...);
  }
  bool has_early_fields() const {
    return ((Members::has_early_fields && get<Members>().in_use()) || ...);
  }
};

} // namespace aqwake::kernels
