#pragma once

#include "kernels/beams/beam_pool.hpp"
#include "kernels/fields/record_layer.hpp"

/// Trapping. A jet's particles fall back in the window at dζ/ds = 1/a, and the wake's phase at a
/// rate of its own, its recession. Where the first is the slower, the jet outruns the wake: nothing
/// of its flux gets past that phase any more, so the flux becomes beam particles.
namespace aqwake::kernels {

/// Particles that share what one jet hands over in a step, spread over the slice and the azimuth.
inline constexpr int particles_per_birth = 8;

/// The recession of the bucket's rear that the lane is in, or zero elsewhere.
///
/// It is how far the present value of ψ on the axis has moved from where earlier steps had it. That
/// is taken where ψ is negative and falling, since there ψ's levels lie close together and do not
/// depend on the wake's amplitude. The last levels before the spike have no match in a mean over
/// steps, so the largest value so far holds for them. The spike jitters from step to step, so a
/// bucket whose level ψ = 0 recedes at less than `slowest` counts as standing still.
template <class Worker>
KOKKOS_INLINE_FUNCTION double follow_wake(const Worker& worker, const Lane& lane, double slowest) {
  const double *w = lane[Row::w], *half_cell = lane[Table::half_cell];
  const int axis = lane.all.mesh.axis_node;
  const double psi = worker.sum(lane.nodes - 1 - axis, [&](int i) {
    return half_cell[axis + i] * (w[axis + i] + w[axis + i + 1]);
  });
  Trail* trail = &lane.all.trails(lane.id, 0);
  if (worker.rank() == 0) {
    double& mean = *lane[Memory::mean_psi];
    Trail& now = trail[lane.layer];
    const Trail& before = trail[lane.layer - 1];
    now = {mean, psi < 0 ? before.recession : 0, psi < 0};
    const bool open = !before.in_rear || before.recession > 0;
    if (open && psi < 0 && mean < psi && lane[Row::ez][axis] < 0) {
      int layer = lane.layer;
      while (trail[layer].mean_psi < psi) {
        --layer;
      }
      const double above = trail[layer].mean_psi, below = trail[layer + 1].mean_psi;
      const double moved = (lane.layer - layer - (above - psi) / (above - below)) * lane.h;
      const double recession = at_least(now.recession, moved * lane.step.per_lag);
      now.recession = recession >= slowest ? recession : 0;
    }
    mean += lane.step.blend * (psi - mean);
  }
  worker.sync();
  return trail[lane.layer].recession;
}

/// Counts a trapped weight into the beams' mean current, as if it had always been there. Their j_x,
/// which follows from continuity, would otherwise fetch the new charge from the wall.
template <class Worker>
KOKKOS_INLINE_FUNCTION void remember_as_beam(const Lane& lane, double x, double weight) {
  const auto shape = shape_at<Geometry::planar>(lane.all.mesh, std::fabs(x), x < 0 ? -1.0 : 1.0);
  const auto add = [&](int node, double share) {
    Worker::add(lane[Memory::mean_beam][node],
                -weight / lane.h * share * lane[Table::per_volume][node]);
  };
  add(shape.node > 0 ? shape.node - 1 : 1, shape.below);
  add(shape.node, shape.at);
  add(shape.node + 1, shape.above);
}

/// The length of s that a step stands for: the one with which the jets' ∂s terms conserve charge.
KOKKOS_INLINE_FUNCTION double slice_of(const Step& step) { return step.blend / step.per_lag; }

/// Puts particles with a jet's place, momentum and flux into the lane's nursery.
KOKKOS_INLINE_FUNCTION void give_birth(const Lane& lane, int place, const Birth& whole) {
  const Step& step = lane.step;
  const BeamParticle& jet = whole.particle;
  const double spread = at_most(step.s_next - step.s, slice_of(step));
  const int first = Kokkos::atomic_fetch_add(&lane.all.births(lane.id), particles_per_birth);
  for (int k = 0; k < particles_per_birth; ++k) {
    // Three eighths of a turn keep the azimuth apart from the place in the slice.
    constexpr double golden_angle = 2.399963229728653, three_eighths = 2.356194490192345;
    const double angle =
        lane.planar() ? 0 : golden_angle * (place + step.index) + three_eighths * k;
    const double cos = std::cos(angle), sin = std::sin(angle);
    Birth birth = whole;
    BeamParticle& p = birth.particle;
    p.x = cos * jet.x - sin * jet.y;
    p.y = sin * jet.x + cos * jet.y;
    p.px = cos * jet.px - sin * jet.py;
    p.py = sin * jet.px + cos * jet.py;
    p.weight /= particles_per_birth;
    p.s += ((k + 0.5) / particles_per_birth - 0.5) * spread;
    p.index = place * particles_per_birth + k;
    set_birth_step(p, step.index);
    lane.all.nursery(lane.id, first + k) = birth;
  }
}

/// Hands over the jet at `place` if it has reached a = `threshold` in an accelerating field.
template <class Worker>
KOKKOS_INLINE_FUNCTION void try_to_trap(const Lane& lane, int place, double threshold,
                                        double recession) {
  using Full = JetModel<Geometry::cylindrical, true>;
  constexpr std::uint8_t handed_over = 4; // beside the marks of the push
  const Workspace& all = lane.all;
  JetReal* jets = &all.jets(lane.id, 0);
  const Jet jet = stored_jet(jets, all.physics.jet_components, place);
  const double u = 1 + jet.psi;
  const double mass_squared = 1 + jet.px * jet.px + jet.py * jet.py;
  if (!(mass_squared >= (2 * threshold + 1) * u * u)) {
    return;
  }
  JetReal& flux = jets[jet_offset(place, all.physics.jet_components) +
                       static_cast<int>(JetComponent::flux) * tile_jets];
  std::uint8_t& mark = all.marks(lane.id, place);
  const double x = lane.planar() ? jet.x : bearing_of<Full>(jet.x, jet.y).distance;
  if (!(flux > 0) || (mark & handed_over) != 0 || !(value_at(all.mesh, lane[Row::ez], x) < 0)) {
    return;
  }
  const double gamma = (mass_squared + u * u) / (2 * u);
  const double weight = flux * slice_of(lane.step);
  Birth whole{
      {jet.x, jet.y, lane.layer * lane.h, jet.px, jet.py, gamma - u, gamma, weight, lane.step.s},
      recession};
  whole.particle.flight = Flight::midway;
  give_birth(lane, place, whole);
  remember_as_beam<Worker>(lane, x, weight);
  Worker::add(all.tallies(lane.id, 0, static_cast<int>(Tally::trapped)), weight);
  Worker::add(all.tallies(lane.id, 0, static_cast<int>(Tally::trapped_energy)), flux * (gamma - 1));
  flux = 0;
  mark |= handed_over;
}

/// Jets are followed only up to the cap on a. Those of a free plasma that reach it are at the
/// spike, and mostly leave it again: even in a wake that recedes they are trapped only if a, as it
/// would be in a steady wake, gets to a quarter of 1/recession. So slower recessions than that of
/// the cap trap nothing. Electrons that were freed inside the wake reach the cap well ahead of the
/// spike, and go on as particles in any case.
template <class Worker>
KOKKOS_INLINE_FUNCTION void trap_jets(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  const double cap = all.physics.max_acceleration;
  const double recession = follow_wake(worker, lane, 1 / (4 * cap));
  if (lane.step.index == 0 || !(lane.step.blend > 0)) {
    return;
  }
  for (int index = 0; index < static_cast<int>(all.parts.extent(0)); ++index) {
    const JetPart part = all.parts(index);
    if (part.charge_to_mass > 0 || (!part.from_gas && recession == 0)) {
      continue;
    }
    const double outruns = recession > 0 ? at_least(1 / recession, 1.0) : cap;
    const double threshold = part.from_gas ? at_most(outruns, cap) : outruns;
    const int end = (part.first_tile + part.tiles) * tile_jets;
    for (int place = part.first_tile * tile_jets + worker.rank(); place < end;
         place += worker.size()) {
      try_to_trap<Worker>(lane, place, threshold, recession);
    }
  }
}

} // namespace aqwake::kernels
