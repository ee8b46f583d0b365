#pragma once

#include "moving_gas.hpp"

/// Field ionisation.
namespace aqwake::kernels::ionisation {

/// Adds the gases that stay in place, which lie on the nodes.
class Kernels : public MovingGas {
public:
  explicit Kernels(Registry& registry)
      : MovingGas(registry,
                  registry.sizes().has_lines() && registry.sizes().modules.has<Settings>()) {}

  Array<GasJet> gas_jets = shared("gas_jets", settings.jets);
  /// Lane, row, node. The rows are the density of each gas's atoms, and for each level the share of
  /// them that has lost that electron, now and a layer back.
  Array<double, 3> gas =
      along_xi("gas", settings.node_gases + 2 * settings.node_levels, sizes().nodes);

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void open_layer(const Worker& worker, const Lane& lane,
                                         const Modules& modules) const {
    if (lane.all.physics.tilt > 0) {
      carry_gas(worker, lane);
    }
    ionise_nodes(worker, lane, modules);
    if (lane.all.physics.tilt > 0) {
      keep_gas(worker, lane);
    }
    worker.sync();
    feed_jets(worker, lane, modules);
    ionise_sites(worker, lane, modules);
    worker.sync();
  }

  /// Outputs show the ions without the ripple of the jets' turns.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void measure_layer(const Worker& worker, const Lane& lane) const {
    double *ions = lane[lane.all.fields.ions], *rho = lane[lane.all.fields.rho];
    const double* change = lane[smoothing];
    if (lane.step.show_fields) {
      worker.sync();
      worker.each(lane.nodes, [&](int l) {
        ions[l] += change[l];
        rho[l] += change[l];
      });
    }
  }

private:
  NodeField ex_felt = node_field();
  /// The ions' charge as the nodes have it, less what the jets have deposited of it.
  NodeField smoothing = node_field();
  /// Layer, {mean, last}, row, node, in tilted runs. The rows are the densities of the atoms, and
  /// of those that have lost each electron.
  Array<double, 4> past_gas = along_s("past_gas", sizes().physics.tilt > 0 ? 2 : 0,
                                      settings.node_gases + settings.node_levels, sizes().nodes);

  KOKKOS_INLINE_FUNCTION Past past_of(const Lane& lane, int row) const {
    return {&past_gas(lane.slab_layer(), 0, row, 0), &past_gas(lane.slab_layer(), 1, row, 0),
            lane.step.blend, lane.step.lead};
  }

  /// The gas stays in place, and so moves through a tilted step as the ions' background does.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void carry_gas(const Worker& worker, const Lane& lane) const {
    const double inflow = inflow_at_rest(lane);
    for (int l = worker.rank(); l < lane.nodes; l += worker.size()) {
      for (int k = 0; k < settings.node_levels; ++k) {
        const int atoms = levels(k).gas;
        const double own = gas(lane.id, atoms, l), all = own + inflow * past_of(lane, atoms)[l];
        double& freed = gas(lane.id, freed_now(k), l);
        const double brought = own * freed + inflow * past_of(lane, settings.node_gases + k)[l];
        freed = all > 0 ? at_most(brought / all, 1.0) : freed;
      }
      for (int atoms = 0; atoms < settings.node_gases; ++atoms) {
        double& own = gas(lane.id, atoms, l);
        own = (own + inflow * past_of(lane, atoms)[l]) / (1 + inflow);
      }
    }
  }

  template <class Worker>
  KOKKOS_INLINE_FUNCTION void keep_gas(const Worker& worker, const Lane& lane) const {
    for (int l = worker.rank(); l < lane.nodes; l += worker.size()) {
      for (int atoms = 0; atoms < settings.node_gases; ++atoms) {
        past_of(lane, atoms).keep_positive(l, gas(lane.id, atoms, l));
      }
      for (int k = 0; k < settings.node_levels; ++k) {
        past_of(lane, settings.node_gases + k)
            .keep_positive(l, gas(lane.id, levels(k).gas, l) * gas(lane.id, freed_now(k), l));
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION int freed_now(int level) const {
    return settings.node_gases + 2 * level;
  }
  KOKKOS_FORCEINLINE_FUNCTION int freed_before(int level) const { return freed_now(level) + 1; }

  /// Advances the share of atoms that have lost each electron, in the fields that the jets are
  /// about to feel and those that the grid does not resolve. For moving gases it finds the rates.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void ionise_nodes(const Worker& worker, const Lane& lane,
                                           const Modules& modules) const {
    const CoreArrays& all = lane.all;
    // Extrapolation would overstate a fast wave by 1%, and its rate by ten times that.
    const double* ex = lane[all.physics.fast_fields ? all.fields.ex : all.conservative.ex_guess];
    const double* ez = lane[all.conservative.ez_guess];
    double* background = lane[all.fields.background];
    const bool filters = all.physics.light_front && !all.physics.fast_fields;
    double *felt = lane[ex_felt], *unevenness = lane[smoothing];
    for (int l = worker.rank(); l < lane.nodes; l += worker.size()) {
      const double ey =
          all.physics.out_of_plane ? lane[ForcePlane::out_of_plane][l][OutOfPlane::ey] : 0;
      const double across = filters ? filtered(ex[l], felt[l], lane, settings) : ex[l];
      const double field = std::sqrt(across * across + ey * ey + ez[l] * ez[l]);
      const auto rate_of = [&](const GasLevel& level) {
        double rate = tunnelling_rate(level, field);
        const auto add_carrier = [&](const Oscillation& wave) {
          rate += mean_tunnelling_rate(level, wave.amplitude, wave.circular);
        };
        modules.each([&](const auto& module) { module.for_each_carrier(lane, l, add_carrier); });
        return rate;
      };
      double exposed = 1;
      for (int k = 0; k < settings.node_levels; ++k) {
        const GasLevel& level = levels(k);
        exposed = k > 0 && levels(k - 1).gas == level.gas ? exposed : 1;
        double& freed = gas(lane.id, freed_now(k), l);
        gas(lane.id, freed_before(k), l) = freed;
        if (exposed > freed) {
          const double more = freed_in_layer(exposed - freed, rate_of(level), lane.h);
          freed += more;
          (all.physics.light_front ? unevenness : background)[l] +=
              more * gas(lane.id, level.gas, l);
        }
        exposed = freed;
      }
      for (int k = settings.node_levels; k < settings.levels; ++k) {
        rates(lane.id, k - settings.node_levels, l) = rate_of(levels(k));
      }
    }
  }

  /// As the electrons that they have lost are deposited, so that Gauss's law sees no charge.
  template <class Worker>
  KOKKOS_INLINE_FUNCTION void add_ions(const Lane& lane, double x, double amount) const {
    const auto shape = shape_at<Geometry::planar>(lane.all.mesh, std::fabs(x), x < 0 ? -1.0 : 1.0);
    const auto add = [&](int node, double share) {
      const double density = amount * share * lane.all.jets.per_volume(0, 0, node);
      Worker::add(lane[lane.all.fields.background][node], density);
      Worker::add(lane[smoothing][node], -density);
    };
    add(shape.node > 0 ? shape.node - 1 : 1, shape.below);
    add(shape.node, shape.at);
    add(shape.node + 1, shape.above);
  }

  /// Feeds the freed electrons, at rest, into the jets that start where they were bound. A jet's
  /// position and momenta become the mean of old and new; one that has had nothing yet waits in
  /// place.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void feed_jets(const Worker& worker, const Lane& lane,
                                        const Modules& modules) const {
    const CoreArrays& all = lane.all;
    for (int j = worker.rank(); j < gas_jets.count(); j += worker.size()) {
      const GasJet& source = gas_jets(j);
      const int atoms = levels(source.level).gas;
      const auto here = [&](int row) {
        const double* near = &gas(lane.id, row, source.node);
        return near[0] + source.past_node * (near[1] - near[0]);
      };
      const auto share = [&](int row) {
        return at_most(at_least(here(row) * source.turns - source.turn, 0.0), 1.0);
      };
      const double before = share(freed_before(source.level));
      const double added = (share(freed_now(source.level)) - before) * here(atoms) * source.volume;
      // Round-off must not take a jet that has been emptied back to its start.
      const double least = all.physics.traced_beam ? 1e-9 * here(atoms) * source.volume : 0;
      if (before > 0 && !(added > least)) {
        continue;
      }
      JetReal* jet =
          &all.jets.state(lane.id, jet_offset(source.place, jet_components(all.physics)));
      JetReal& flux = jet[static_cast<int>(JetComponent::flux) * tile_jets];
      const double held = std::fabs(flux);
      const bool filled = before > 0 || (all.physics.tilt > 0 && held > 0);
      const double kept = filled ? held / (held + added) : 0;
      for (int component = 0; component < jet_components(all.physics); ++component) {
        if (component != static_cast<int>(JetComponent::flux)) {
          const double fresh = component == static_cast<int>(JetComponent::x) ? source.x : 0;
          jet[component * tile_jets] = JetReal(fresh + kept * (jet[component * tile_jets] - fresh));
        }
      }
      flux += JetReal(added);
      if (added > 0 && all.physics.light_front) {
        add_ions<Worker>(lane, source.x, added);
        note_spread(lane, modules, source.level, source.node + int{source.past_node > 0.5},
                    source.place);
      }
    }
  }
};

} // namespace aqwake::kernels::ionisation
