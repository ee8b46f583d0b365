#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/geometry/shape.hpp"

/// On a tilted step, what is at rest moves through s: ∂ζ n + α∂s n = 0.
namespace aqwake::kernels {

/// The weight c of the history in n ← (n + c·n̄)/(1 + c).
KOKKOS_INLINE_FUNCTION double inflow_at_rest(const Lane& lane) {
  return lane.all.physics.tilt * lane.h * lane.step.per_lag;
}

/// For one thread: carries the density at one place across a layer, by the same differences as the
/// jets' charge.
///
/// Those differences would smear the corners of a ramp. So all charges get the factor that takes
/// this density to the profile's value. The factor is bounded, so that a step which cannot resolve
/// an edge keeps the density of its front, as QSA does.
KOKKOS_INLINE_FUNCTION void carry_density(const Lane& lane) {
  const FrontArrays& front = lane.all.front;
  const double inflow = inflow_at_rest(lane), kept = 1 / (1 + inflow);
  FrontArrays::Undisturbed& own = front.undisturbed(lane.id);
  double* stored = &front.mean_undisturbed(lane.slab_layer(), 0);
  const Past past{stored, stored + 1, lane.step.blend, lane.step.lead};
  const double before = lane.layer == 1 ? front.profile(lane.id, 0) : own.density;
  const double carried = kept * (before + inflow * past[0]);
  const double wanted = carried > 0 ? front.profile(lane.id, lane.layer) / carried : 1;
  own.factor = at_least(at_most(wanted, 1 + inflow / 2), 1 / (1 + inflow / 2));
  own.density = own.factor * carried;
  past.keep_positive(0, own.density);
}

/// Carries the ions' background likewise.
template <class Worker>
KOKKOS_INLINE_FUNCTION void carry_undisturbed(const Worker& worker, const Lane& lane) {
  const FrontArrays& front = lane.all.front;
  const double inflow = inflow_at_rest(lane), kept = 1 / (1 + inflow);
  const FrontArrays::Undisturbed& own = front.undisturbed(lane.id);
  if (worker.rank() == 0) {
    carry_density(lane);
  }
  worker.sync();
  const double scale = own.factor * kept;
  const Past past = lane.past(front.mean_background);
  double* background = lane[lane.all.fields.background];
  worker.each(lane.nodes,
              [&](int l) { background[l] = scale * (background[l] + inflow * past[l]); });
  worker.sync();
}

/// Once modules have added to the background.
template <class Worker>
KOKKOS_INLINE_FUNCTION void keep_background(const Worker& worker, const Lane& lane) {
  const Past past = lane.past(lane.all.front.mean_background);
  const double* background = lane[lane.all.fields.background];
  worker.each(lane.nodes, [&](int l) { past.keep_positive(l, background[l]); });
}

} // namespace aqwake::kernels
