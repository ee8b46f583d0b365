#pragma once

#include "kernels/core/module.hpp"
#include "kernels/geometry/shape.hpp"
#include "settings.hpp"

#include <cmath>

/// Field ionisation of a gas that stays in place.
namespace aqwake::kernels::ionisation {

/// The tunnelling rate in a static field.
KOKKOS_INLINE_FUNCTION double tunnelling_rate(const GasLevel& level, double field) {
  if (!(field > level.field / 100)) {
    return 0; // exp(−100) of the prefactor
  }
  const double barrier = level.field / field;
  return level.rate * std::exp(level.power * std::log(barrier) - barrier);
}

/// Its mean over the cycle of an oscillating field, by Laplace's method to second order.
KOKKOS_INLINE_FUNCTION double mean_tunnelling_rate(const GasLevel& level, double amplitude,
                                                   bool circular) {
  if (circular) {
    return tunnelling_rate(level, amplitude * std::sqrt(0.5));
  }
  constexpr double two_over_pi = 0.6366197723675814;
  const double small = at_most(amplitude / level.field, 0.5);
  const double mean = std::sqrt(two_over_pi * small) * (1 + (0.5 * level.power - 0.625) * small);
  return tunnelling_rate(level, amplitude) * mean;
}

class Kernels : public Module {
public:
  explicit Kernels(Registry& registry)
      : Module(registry, registry.sizes().modules.has<Settings>()) {}

  Array<GasLevel> levels = shared("gas_levels", sizes().modules.get<Settings>().levels);
  Array<GasJet> gas_jets = shared("gas_jets", sizes().modules.get<Settings>().jets);
  /// Lane, row, node. The rows are the atoms' density, and for each level the share of them that
  /// has lost that electron, now and a layer back.
  Array<double, 3> gas =
      along_xi("gas", 1 + 2 * sizes().modules.get<Settings>().levels, sizes().nodes);

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void open_layer(const Worker& worker, const Lane& lane,
                                         const Modules& modules) const {
    ionise_nodes(worker, lane, modules);
    worker.sync();
    feed_jets(worker, lane);
  }

private:
  static constexpr int atoms = 0;
  static constexpr int freed_now(int level) { return 1 + 2 * level; }
  static constexpr int freed_before(int level) { return 2 + 2 * level; }

  /// Advances the share of atoms that have lost each electron, in the fields that the jets are
  /// about to feel and those that the grid does not resolve.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void ionise_nodes(const Worker& worker, const Lane& lane,
                                           const Modules& modules) const {
    const CoreArrays& all = lane.all;
    // Extrapolation would overstate a fast wave by 1%, and its rate by ten times that.
    const double* ex = lane[all.physics.fast_fields ? all.fields.ex : all.conservative.ex_guess];
    const double* ez = lane[all.conservative.ez_guess];
    double* background = lane[all.fields.background];
    for (int l = worker.rank(); l < lane.nodes; l += worker.size()) {
      const double ey =
          all.physics.out_of_plane ? lane[ForcePlane::out_of_plane][l][OutOfPlane::ey] : 0;
      const double field = std::sqrt(ex[l] * ex[l] + ey * ey + ez[l] * ez[l]);
      double exposed = 1;
      for (int k = 0; k < levels.count(); ++k) {
        const GasLevel& level = levels(k);
        double& freed = gas(lane.id, freed_now(k), l);
        gas(lane.id, freed_before(k), l) = freed;
        if (exposed > freed) {
          double rate = tunnelling_rate(level, field);
          const auto add_carrier = [&](double amplitude, bool circular) {
            rate += mean_tunnelling_rate(level, amplitude, circular);
          };
          modules.each([&](const auto& module) { module.for_each_carrier(lane, l, add_carrier); });
          const double more = rate > 0 ? -(exposed - freed) * std::expm1(-rate * lane.h) : 0;
          freed += more;
          background[l] += more * gas(lane.id, atoms, l);
        }
        exposed = freed;
      }
    }
  }

  /// Feeds the freed electrons, at rest, into the jets that start where they were bound. A jet's
  /// position and momenta become the mean of old and new; one that has had nothing yet waits in
  /// place.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void feed_jets(const Worker& worker, const Lane& lane) const {
    const CoreArrays& all = lane.all;
    for (int j = worker.rank(); j < gas_jets.count(); j += worker.size()) {
      const GasJet& source = gas_jets(j);
      const auto here = [&](int row) {
        const double* near = &gas(lane.id, row, source.node);
        return near[0] + source.past_node * (near[1] - near[0]);
      };
      const auto share = [&](int row) {
        return at_most(at_least(here(row) * source.turns - source.turn, 0.0), 1.0);
      };
      const double before = share(freed_before(source.level));
      const double added = (share(freed_now(source.level)) - before) * here(atoms) * source.volume;
      if (before > 0 && !(added > 0)) {
        continue;
      }
      JetReal* jet =
          &all.jets.state(lane.id, jet_offset(source.place, jet_components(all.physics)));
      JetReal& flux = jet[static_cast<int>(JetComponent::flux) * tile_jets];
      const double held = std::fabs(flux);
      const double kept = before > 0 ? held / (held + added) : 0;
      for (int component = 0; component < jet_components(all.physics); ++component) {
        if (component != static_cast<int>(JetComponent::flux)) {
          const double fresh = component == static_cast<int>(JetComponent::x) ? source.x : 0;
          jet[component * tile_jets] = JetReal(fresh + kept * (jet[component * tile_jets] - fresh));
        }
      }
      flux += JetReal(added);
    }
  }
};

} // namespace aqwake::kernels::ionisation
