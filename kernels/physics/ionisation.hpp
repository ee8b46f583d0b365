#pragma once

#include "kernels/core/lane.hpp"
#include "kernels/geometry/shape.hpp"

#include <cmath>

/// Field ionisation of a gas that stays in place.
namespace aqwake::kernels {

/// The tunnelling rate in a static field.
KOKKOS_INLINE_FUNCTION double tunnelling_rate(const GasLevel& level, double field) {
  if (!(field > level.field / 100)) {
    return 0; // exp(−100) of the prefactor
  }
  const double barrier = level.field / field;
  return level.rate * std::exp(level.power * std::log(barrier) - barrier);
}

/// Advances the share of atoms that have lost each electron, in the fields that the jets are about
/// to feel and the envelopes' own, averaged over a cycle.
template <class Worker>
KOKKOS_INLINE_FUNCTION void ionise_nodes(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  const int levels = static_cast<int>(all.gas_levels.extent(0));
  // Extrapolation would overstate a resolved wave by 1%, and its rate by ten times that.
  const double* ex = lane[all.physics.light_cutoff > 0 ? Row::ex : Row::ex_guess];
  const double* ez = lane[Row::ez_guess];
  const double* density = &all.gas(lane.id, 0, 0);
  double* background = &all.background(lane.id, 0);
  for (int l = worker.rank(); l < lane.nodes; l += worker.size()) {
    const double ey = all.physics.third ? lane.forces(1)[l].v[0] : 0;
    const double field = std::sqrt(ex[l] * ex[l] + ey * ey + ez[l] * ez[l]);
    double exposed = 1;
    for (int k = 0; k < levels; ++k) {
      const GasLevel& level = all.gas_levels(k);
      double& freed = all.gas(lane.id, 1 + 2 * k, l);
      all.gas(lane.id, 2 + 2 * k, l) = freed;
      if (exposed > freed) {
        double rate = tunnelling_rate(level, field);
        for (int e = 0; e < lane.envelopes(); ++e) {
          const EnvelopeLaser& laser = all.envelope_lasers(e);
          const double peak = 0.5 * laser.wavenumber *
                              Kokkos::abs(lane.envelope(e, EnvelopeRow::a1)[l] +
                                          lane.envelope(e, EnvelopeRow::a2)[l]);
          constexpr double two_over_pi = 0.6366197723675814;
          // The mean over a cycle, by Laplace's method to second order.
          const double small = at_most(peak / level.field, 0.5);
          const double mean =
              std::sqrt(two_over_pi * small) * (1 + (0.5 * level.power - 0.625) * small);
          rate += laser.circular ? tunnelling_rate(level, peak * std::sqrt(0.5))
                                 : tunnelling_rate(level, peak) * mean;
        }
        const double more = rate > 0 ? -(exposed - freed) * std::expm1(-rate * lane.h) : 0;
        freed += more;
        background[l] += more * density[l];
      }
      exposed = freed;
    }
  }
  worker.sync();
}

/// Feeds the freed electrons, at rest, into the jets that start where they were bound. A jet's
/// position and momenta become the mean of old and new; one that has had nothing yet waits in
/// place.
template <class Worker>
KOKKOS_INLINE_FUNCTION void feed_jets(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  const int count = static_cast<int>(all.gas_jets.extent(0));
  for (int j = worker.rank(); j < count; j += worker.size()) {
    const GasJet& source = all.gas_jets(j);
    const auto here = [&](int row) {
      const double* near = &all.gas(lane.id, row, source.node);
      return near[0] + source.past_node * (near[1] - near[0]);
    };
    const auto share = [&](int row) {
      return at_most(at_least(here(row) * source.turns - source.turn, 0.0), 1.0);
    };
    const double before = share(2 + 2 * source.level);
    const double added = (share(1 + 2 * source.level) - before) * here(0) * source.volume;
    if (before > 0 && !(added > 0)) {
      continue;
    }
    JetReal* jet = &all.jets(lane.id, jet_offset(source.place, all.physics.jet_components));
    JetReal& flux = jet[static_cast<int>(JetComponent::flux) * tile_jets];
    const double held = std::fabs(flux);
    const double kept = before > 0 ? held / (held + added) : 0;
    for (int component = 0; component < all.physics.jet_components; ++component) {
      if (component != static_cast<int>(JetComponent::flux)) {
        const double fresh = component == static_cast<int>(JetComponent::x) ? source.x : 0;
        jet[component * tile_jets] = JetReal(fresh + kept * (jet[component * tile_jets] - fresh));
      }
    }
    flux += JetReal(added);
  }
}

} // namespace aqwake::kernels
