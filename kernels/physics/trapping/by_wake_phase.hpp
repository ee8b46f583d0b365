#pragma once

#include "kernels/beams/beam_batch.hpp"
#include "kernels/beams/beam_trace.hpp"
#include "kernels/core/module.hpp"
#include "kernels/jets/jet_motion.hpp"
#include "settings.hpp"

/// Trapping in the conservative scheme. A jet's particles fall back in the window at dζ/ds = 1/a,
/// and the wake's phase at a rate of its own, its recession. Where the first is the slower, the jet
/// outruns the wake: nothing of its flux gets past that phase any more, so the flux becomes beam
/// particles.
namespace aqwake::kernels::trapping {

/// Particles that share what one jet hands over in a step, spread over the slice and the azimuth.
inline constexpr int particles_per_birth = 8;

/// What is known of a layer: the mean of ψ on the axis over earlier steps, and dζ/ds of the wake's
/// phase.
struct WakePhase {
  double mean_psi = 0, recession = 0;
  bool in_rear = false; ///< ψ is negative
};

/// An electron before its first push, and dζ/ds of the wake that caught it.
struct TrappedParticle {
  BeamParticle particle;
  double recession = 0;
};

class ByWakePhase : public Module {
public:
  explicit ByWakePhase(Registry& registry)
      : Module(registry,
               registry.sizes().modules.has<Settings>() && !registry.sizes().physics.light_front) {}

  /// Those of a lane's block, and their number. A jet hands over once a step at most.
  Array<TrappedParticle, 2> newly_trapped =
      scratch("newly_trapped", sizes().jets* particles_per_birth);
  Array<int> births = scratch("births");
  /// Lane, layer.
  Array<Tally, 2> tallies = along_xi("trapping_tallies", sizes().layers + 1);

  /// Jets are followed only up to the cap on a. Those of a free plasma that reach it are at the
  /// spike, and mostly leave it again: even in a wake that recedes they are trapped only if a, as
  /// it would be in a steady wake, gets to a quarter of 1/recession. So slower recessions than that
  /// of the cap trap nothing. Electrons that were freed inside the wake reach the cap well ahead of
  /// the spike, and go on as particles in any case.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void close_layer(const Worker& worker, const Lane& lane) const {
    const CoreArrays& all = lane.all;
    const double cap = all.physics.max_dz_dzeta;
    const double recession = follow_wake(worker, lane, 1 / (4 * cap));
    if (lane.step.index == 0 || !(lane.step.blend > 0)) {
      return;
    }
    for (int index = 0; index < all.jets.parts.count(); ++index) {
      const JetPart part = all.jets.parts(index);
      if (part.charge_to_mass > 0 || (!part.starts_empty && recession == 0)) {
        continue;
      }
      const double outruns = recession > 0 ? at_least(1 / recession, 1.0) : cap;
      const double threshold = part.starts_empty ? at_most(outruns, cap) : outruns;
      const int end = (part.first_tile + part.tiles) * tile_jets;
      for (int place = part.first_tile * tile_jets + worker.rank(); place < end;
           place += worker.size()) {
        try_to_trap<Worker>(lane, place, threshold, recession);
      }
    }
  }

  /// Takes the electrons that were trapped in this block to the next step.
  template <Geometry geometry, bool full, class Worker>
  KOKKOS_INLINE_FUNCTION void push_own_particles(const Worker& worker, const Lane& lane) const {
    BeamBatch<geometry, full, 1, NoForce> batch(lane, lane.all.beams.moving.count() - 1, {});
    for (int i = worker.rank(); i < births(lane.id); i += worker.size()) {
      TrappedParticle& trapped = newly_trapped(lane.id, i);
      BeamParticle& p = trapped.particle;
      const double zeta = p.zeta;
      p.zeta += trapped.recession * (p.s - lane.step.s);
      batch.load(0, p);
      batch.advance_with_wake(trapped.recession);
      batch.store(0, p);
      p.zeta = at_least(p.zeta, zeta);
    }
  }

private:
  Array<WakePhase, 2> phases = along_xi("wake_phases", sizes().layers + 1);
  Array<bool, 2> handed_over = along_xi("handed_over", sizes().jets);
  History mean_psi = history("mean_psi"); ///< one number, on the axis

  /// The recession of the bucket's rear that the lane is in, or zero elsewhere.
  ///
  /// It is how far the present value of ψ on the axis has moved from where earlier steps had it.
  /// That is taken where ψ is negative and falling, since there ψ's levels lie close together and
  /// do not depend on the wake's amplitude. The last levels before the spike have no match in a
  /// mean over steps, so the largest value so far holds for them. The spike jitters from step to
  /// step, so a bucket whose level ψ = 0 recedes at less than `slowest` counts as standing still.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION double follow_wake(const Worker& worker, const Lane& lane,
                                            double slowest) const {
    const FieldArrays& fields = lane.all.fields;
    const double *w = lane[fields.w], *half_cell = lane[GridCoefficient::half_cell];
    const int axis = lane.all.mesh.axis_node;
    const double psi = worker.sum(lane.nodes - 1 - axis, [&](int i) {
      return half_cell[axis + i] * (w[axis + i] + w[axis + i + 1]);
    });
    WakePhase* phase = &phases(lane.id, 0);
    if (worker.rank() == 0) {
      double& mean = *lane[mean_psi];
      WakePhase& now = phase[lane.layer];
      const WakePhase& before = phase[lane.layer - 1];
      now = {mean, psi < 0 ? before.recession : 0, psi < 0};
      const bool open = !before.in_rear || before.recession > 0;
      if (open && psi < 0 && mean < psi && lane[fields.ez][axis] < 0) {
        int layer = lane.layer;
        while (phase[layer].mean_psi < psi) {
          --layer;
        }
        const double above = phase[layer].mean_psi, below = phase[layer + 1].mean_psi;
        const double moved = (lane.layer - layer - (above - psi) / (above - below)) * lane.h;
        const double recession = at_least(now.recession, moved * lane.step.per_lag);
        now.recession = recession >= slowest ? recession : 0;
      }
      mean += lane.step.blend * (psi - mean);
    }
    worker.sync();
    return phase[lane.layer].recession;
  }

  /// The length of s that a step stands for: the one with which the jets' ∂s terms conserve charge.
  KOKKOS_INLINE_FUNCTION static double slice_of(const Step& step) {
    return step.blend / step.per_lag;
  }

  /// Puts particles with a jet's place, momentum and flux among the newly trapped.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void give_birth(const Lane& lane, int place,
                                         const TrappedParticle& whole) const {
    const Step& step = lane.step;
    const BeamParticle& jet = whole.particle;
    const double spread = at_most(step.s_next - step.s, slice_of(step));
    const int first = Worker::add(births(lane.id), int{particles_per_birth});
    for (int k = 0; k < particles_per_birth; ++k) {
      // Three eighths of a turn keep the azimuth apart from the place in the slice.
      constexpr double golden_angle = 2.399963229728653, three_eighths = 2.356194490192345;
      const double angle =
          lane.has_axis() ? golden_angle * (place + step.index) + three_eighths * k : 0;
      const double cos = std::cos(angle), sin = std::sin(angle);
      TrappedParticle birth = whole;
      BeamParticle& p = birth.particle;
      p.x = cos * jet.x - sin * jet.y;
      p.y = sin * jet.x + cos * jet.y;
      p.px = cos * jet.px - sin * jet.py;
      p.py = sin * jet.px + cos * jet.py;
      p.weight /= particles_per_birth;
      p.s += ((k + 0.5) / particles_per_birth - 0.5) * spread;
      p.index = place * particles_per_birth + k;
      set_birth_step(p, step.index);
      newly_trapped(lane.id, first + k) = birth;
    }
  }

  /// Hands over the jet at `place` if it has reached a = `threshold` in an accelerating field.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void try_to_trap(const Lane& lane, int place, double threshold,
                                          double recession) const {
    const CoreArrays& all = lane.all;
    JetReal* jets = &all.jets.state(lane.id, 0);
    const Jet jet = stored_jet(jets, jet_components(all.physics), place);
    const double u = 1 + jet.psi;
    const double mass_squared = 1 + jet.px * jet.px + jet.py * jet.py;
    if (!(mass_squared >= (2 * threshold + 1) * u * u)) {
      return;
    }
    JetReal& flux = jets[jet_offset(place, jet_components(all.physics)) +
                         static_cast<int>(JetComponent::flux) * tile_jets];
    const double x = lane.has_axis() ? frame_of<AnyJet>(jet.x, jet.y).distance : jet.x;
    if (!(flux > 0) || handed_over(lane.id, place) ||
        !(value_at(all.mesh, lane[lane.all.fields.ez], x) < 0)) {
      return;
    }
    const double gamma = (mass_squared + u * u) / (2 * u);
    const double weight = flux * slice_of(lane.step);
    TrappedParticle whole{
        {jet.x, jet.y, lane.layer * lane.h, jet.px, jet.py, gamma - u, gamma, weight, lane.step.s},
        recession};
    whole.particle.flight = Flight::midway;
    give_birth<Worker>(lane, place, whole);
    BeamTrace<Worker>{lane}.remember(x, 0, lane.layer, -weight);
    Worker::add(tallies(lane.id, lane.layer).weight, weight);
    Worker::add(tallies(lane.id, lane.layer).energy, flux * (gamma - 1));
    flux = 0;
    handed_over(lane.id, place) = true;
  }
};

} // namespace aqwake::kernels::trapping
