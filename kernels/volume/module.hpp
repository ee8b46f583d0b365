#pragma once

#include "kernels/core/module.hpp"
#include "lane.hpp"

namespace aqwake::kernels::volume {

/// A kernel that is a module's `run(tag, worker, lane, modules, item)`.
template <class Owner, class Tag, class Items = RowKernel>
struct Stage : Items {
  Tag tag = {};

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& modules, int item) const {
    modules.template get<Owner>().run(tag, worker, lane, modules, item);
  }
};

/// The kernels of a physics module in a volume. Its stages are kernels of its own, which its hooks
/// hand to `run` on the host, in the order in which the hooks stand here. The hooks of
/// kernels::Module that serve beams and other modules are called on the device.
class Module : public kernels::Module {
public:
  using kernels::Module::Module;

  /// The forces on the jets are set, and the jets have yet to move.
  template <class Run>
  void before_push(Run& /*run*/) const {}
  /// The wave equations for C have their right-hand sides; then they are solved.
  template <class Run>
  void before_wave(Run& /*run*/) const {}
  template <class Run>
  void after_wave(Run& /*run*/) const {}
  /// The same for E_z, φ and B_z.
  template <class Run>
  void before_direct(Run& /*run*/) const {}
  template <class Run>
  void after_direct(Run& /*run*/) const {}
  /// The newest fields are final, and in that slot of the block's record, if it has one.
  template <class Run>
  void after_record(Run& /*run*/, int /*slot*/) const {}
  /// The block is solved, and the beams are about to be pushed.
  template <class Run>
  void before_beams(Run& /*run*/) const {}

  /// For other modules: calls `use(Oscillation)` for each that there is at (x, y).
  template <class Use>
  KOKKOS_INLINE_FUNCTION void for_each_carrier_at(const Lane&, double, double, const Use&) const {}

protected:
  /// Whether a run in a volume has these settings.
  template <class Settings>
  static bool uses(const Registry& registry) {
    return !registry.sizes().has_lines() && registry.sizes().modules.has<Settings>();
  }
  double entries() const { return Arrays::entries(sizes()); }
};

} // namespace aqwake::kernels::volume
