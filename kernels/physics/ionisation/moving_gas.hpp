#pragma once

#include "kernels/core/module.hpp"
#include "kernels/fields/undisturbed_plasma.hpp"
#include "rates.hpp"
#include "sites.hpp"

namespace aqwake::kernels::ionisation {

/// A gas on a line whose ions move. Ionisation takes a flux Z·dN from the jet of the ions of charge
/// Z, gives (Z + 1)·dN to that of the next charge, and dN to a jet of electrons, both where the
/// first is. So it makes no charge, and keeps the ions' momentum. Atoms are at rest.
class MovingGas : public Module {
public:
  MovingGas(Registry& registry, bool in_use) : Module(registry, in_use), sites(registry, in_use) {}

  Settings settings = sizes().modules.get<Settings>();
  Array<GasLevel> levels = shared("gas_levels", settings.levels);
  SiteArrays sites;
  /// Lane, site, row. The rows are the flux of the atoms, and for each level the share of the
  /// neighbourhood that has lost that electron.
  Array<double, 3> at_sites = along_xi("moving_gas", settings.sites, 1 + settings.site_levels);

  KOKKOS_INLINE_FUNCTION HiddenSpread hidden_spread(const Lane& lane, int place) const {
    return spreads(lane.id, place);
  }

protected:
  /// Lane, jet: of the electrons that it was last fed.
  Array<HiddenSpread, 2> spreads = along_xi("gas_spreads", sizes().jets);
  /// Lane, level after those of the nodes' gases, node.
  Array<double, 3> rates =
      scratch("gas_rates", settings.levels - settings.node_levels, sizes().nodes);

  template <class Modules>
  KOKKOS_INLINE_FUNCTION void note_spread(const Lane& lane, const Modules& modules, int level,
                                          int node, int place) const {
    double strongest = 0;
    const auto consider = [&](const Oscillation& wave) {
      if (wave.amplitude > strongest) {
        strongest = wave.amplitude;
        spreads(lane.id, place) = spread_at_birth(levels(level), wave);
      }
    };
    modules.each([&](const auto& module) { module.for_each_carrier(lane, node, consider); });
  }

  /// The `rates` must be those of this layer.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void ionise_sites(const Worker& worker, const Lane& lane,
                                           const Modules& modules) const {
    for (int site = worker.rank(); site < sites.all.count(); site += worker.size()) {
      double* own = &at_sites(lane.id, site, 0);
      const int rows = lane.all.physics.tilt > 0 ? 1 + sites.all(site).levels : 0;
      const double inflow = inflow_at_rest(lane);
      for (int row = 0; row < rows; ++row) {
        own[row] = (own[row] + inflow * past_of(lane, site)[row]) / (1 + inflow);
      }
      ionise_site(lane, modules, site, own[0], own + 1);
      for (int row = 0; row < rows; ++row) {
        past_of(lane, site).keep_positive(row, own[row]);
      }
    }
  }

private:
  /// Layer, {mean, last}, site, row, in tilted runs.
  Array<double, 4> past_sites = along_s("past_moving_gas", sizes().physics.tilt > 0 ? 2 : 0,
                                        settings.sites, 1 + settings.site_levels);

  KOKKOS_INLINE_FUNCTION Past past_of(const Lane& lane, int site) const {
    return {&past_sites(lane.slab_layer(), 0, site, 0), &past_sites(lane.slab_layer(), 1, site, 0),
            lane.step.blend, lane.step.lead};
  }

  KOKKOS_INLINE_FUNCTION static JetReal& entry(const Lane& lane, int place, JetComponent which) {
    return lane.all.jets.state(lane.id, jet_offset(place, jet_components(lane.all.physics)) +
                                            static_cast<int>(which) * tile_jets);
  }

  /// A jet's position and momenta become the mean of old and new. One that has had nothing yet
  /// follows its source.
  KOKKOS_INLINE_FUNCTION static void feed(const Lane& lane, int place, const Jet& fresh,
                                          double added, bool has_had) {
    JetReal& flux = entry(lane, place, JetComponent::flux);
    const double held = std::fabs(flux);
    const double kept = held + added > 0 ? held / (held + added) : has_had ? 1 : 0;
    const auto mix = [&](JetComponent which, double value) {
      if (static_cast<int>(which) < jet_components(lane.all.physics)) {
        JetReal& own = entry(lane, place, which);
        own = JetReal(value + kept * (own - value));
      }
    };
    if (kept < 1) {
      mix(JetComponent::x, fresh.x);
      mix(JetComponent::y, fresh.y);
      mix(JetComponent::px, fresh.px);
      mix(JetComponent::py, fresh.py);
      mix(JetComponent::psi, fresh.psi);
    }
    flux += JetReal(added);
  }

  /// The fractional number of the node at which a jet is.
  KOKKOS_INLINE_FUNCTION static double node_of(const Lane& lane, const Jet& jet) {
    const Mesh& mesh = lane.all.mesh;
    const double cells = cells_within(
        mesh, at_most<double>(std::sqrt(jet.x * jet.x + jet.y * jet.y), mesh.jet_wall));
    return mesh.axis_node + (lane.has_axis() || jet.x > 0 ? cells : -cells);
  }

  template <class Modules>
  KOKKOS_INLINE_FUNCTION void ionise_site(const Lane& lane, const Modules& modules, int index,
                                          double& atoms, double* shares) const {
    const Site& site = sites.all(index);
    const Physics& physics = lane.all.physics;
    double exposed = 1;
    for (int k = 0; k < site.levels; ++k) {
      const int from = sites.ions(index, k), charge = site.charge + k;
      const Jet source =
          from < 0 ? Jet{JetReal(site.x), 0, 0, 0, 0}
                   : stored_jet(&lane.all.jets.state(lane.id, 0), jet_components(physics), from);
      const double at = node_of(lane, source);
      const int node = at_most(static_cast<int>(at), lane.nodes - 2), level = site.first_level + k;
      const double* near = &rates(lane.id, level - settings.node_levels, node);
      const double chance = freed_in_layer(1, near[0] + (at - node) * (near[1] - near[0]), lane.h);

      shares[k] = at_most(shares[k], exposed);
      const double before = site.own_part(shares[k]), bound = site.own_part(exposed) - before;
      exposed = shares[k] += chance * (exposed - shares[k]);
      // Earlier steps can leave a site some that are out of turn. They go at the plain rate.
      double part = bound > 0 ? at_most((site.own_part(exposed) - before) / bound, 1.0) : chance;
      part = part > 1e-9 ? part : 0;
      const double held = from < 0 ? atoms : entry(lane, from, JetComponent::flux) / double(charge);
      const double freed = held > 1e-30 ? part * held : 0;
      if (from < 0) {
        atoms -= freed;
      } else {
        entry(lane, from, JetComponent::flux) *= JetReal(freed > 0 ? 1 - part : 1);
      }
      const int electrons = sites.electrons(index, k);
      feed(lane, sites.ions(index, k + 1), source, (charge + 1) * freed, before > 0);
      feed(lane, electrons, {source.x, source.y, 0, 0, 0}, freed, before > 0);
      if (freed > 0 && physics.light_front) {
        note_spread(lane, modules, level, node + int{at - node > 0.5}, electrons);
      }
    }
  }
};

} // namespace aqwake::kernels::ionisation
