#pragma once

#include "kernels/fields/undisturbed_plasma.hpp"
#include "kernels/volume/jet_batch.hpp"
#include "kernels/volume/module.hpp"
#include "rates.hpp"
#include "sites.hpp"

namespace aqwake::kernels::ionisation {

/// In a volume every gas lies at sites. What a site has fed to a jet is that jet's density at rest,
/// which the opposite charge at its home makes neutral. So ionisation changes only those densities,
/// and leaves the jets' departures in flux as they are. Where the ions are jets too, the charges
/// at the home cancel.
class Volume : public volume::Module {
public:
  explicit Volume(Registry& registry)
      : Module(registry, uses<Settings>(registry)), sites(registry, uses<Settings>(registry)) {}

  Settings settings = sizes().modules.get<Settings>();
  Array<GasLevel> levels = shared("gas_levels", settings.levels);
  SiteArrays sites;

  struct Ionise {};
  struct Sites {
    static constexpr volume::Phase phase = volume::Phase::jets;
    static constexpr int per_item = 128;
    int count;

    template <class Worker>
    int items(const volume::Arrays& /*arrays*/) const {
      return (count + per_item - 1) / per_item;
    }
  };

  template <class Run>
  void before_push(Run& launch) const {
    if (sites.all.count() > 0) {
      launch(volume::Stage<Volume, Ionise, Sites>{{sites.all.count()}});
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Ionise, const Worker& worker, const volume::Lane& lane,
                                  const Modules& modules, int item) const {
    const int end = at_most((item + 1) * Sites::per_item, sites.all.count());
    for (int site = item * Sites::per_item + worker.rank(); site < end; site += worker.size()) {
      ionise(lane, modules, site);
    }
  }

  KOKKOS_INLINE_FUNCTION HiddenSpread hidden_spread(const Lane& lane, int place) const {
    return spreads(lane.id, place);
  }

private:
  /// Lane, site, level: the share of the atoms that have lost that electron.
  Array<double, 3> freed = along_xi("gas_freed", settings.sites, settings.site_levels);
  /// Layer, {mean, last}, (site, level).
  Array<float, 3> past_freed = along_s("volume/past_gas", sizes().physics.tilt > 0 ? 2 : 0,
                                       settings.sites* settings.site_levels);
  /// Lane, site, and if ions move, level.
  Array<double, 3> felt =
      along_xi("gas_felt", settings.sites, settings.moves ? settings.site_levels : 1);
  /// Lane, jet: of the electrons that it was last fed.
  Array<HiddenSpread, 2> spreads = along_xi("gas_spreads", sizes().jets);

  template <class Modules>
  KOKKOS_INLINE_FUNCTION void ionise(const volume::Lane& lane, const Modules& modules,
                                     int index) const {
    const Site& site = sites.all(index);
    const auto home = volume::homes_from(lane, site.home);
    const double atoms = lane.at_knots(lane.own.knot_section, 0)[site.home];
    const double inflow = inflow_at_rest(lane);
    double exposed = 1, field = -1;
    for (int k = 0; k < site.levels; ++k) {
      const int place = sites.electrons(index, k), entry = index * settings.site_levels + k;
      const GasLevel& level = levels(site.first_level + k);
      const int from = sites.ion_place(index, k), to = sites.ion_place(index, k + 1);
      const Jet source = from < 0 ? Jet{0, 0, 0, 0, 0} : volume::jets_from(lane, from).get(0);
      const JetReal x = home(JetComponent::x, 0) + source.x,
                    y = home(JetComponent::y, 0) + source.y;
      const bool tilted = lane.all.physics.tilt > 0;
      const volume::Past past{tilted ? &past_freed(lane.slab_layer(), 0, entry) : nullptr,
                              tilted ? &past_freed(lane.slab_layer(), 1, entry) : nullptr,
                              lane.step.lead};
      double& share = freed(lane.id, index, k);
      // The gas is slow, and so moves through a tilted step.
      share = tilted ? at_least(at_most((share + inflow * past[0]) / (1 + inflow), exposed), 0.0)
                     : share;
      double more = 0;
      if (atoms > 0 && exposed - share > 1e-7) {
        if (field < 0 || to >= 0) {
          field = field_at(lane, felt(lane.id, index, to < 0 ? 0 : k), x, y);
        }
        double rate = tunnelling_rate(level, field);
        Oscillation strongest;
        const auto add_carrier = [&](const Oscillation& wave) {
          rate += mean_tunnelling_rate(level, wave.amplitude, wave.circular);
          strongest = wave.amplitude > strongest.amplitude ? wave : strongest;
        };
        modules.each(
            [&](const auto& module) { module.for_each_carrier_at(lane, x, y, add_carrier); });
        more = freed_in_layer(exposed - share, rate, lane.h);
        if (more > 0 && strongest.amplitude > 0) {
          spreads(lane.id, place) = spread_at_birth(level, strongest);
        }
      }
      const double before = atoms * site.own_part(share);
      const double added = atoms * site.own_part(share + more) - before;
      feed(lane, place, before, added, source);
      if (from >= 0) {
        const double left = atoms * site.own_part(exposed) - before - added;
        lane.own.fed(lane.id, from) = JetReal((site.charge + k) * at_least(left, 0.0));
      }
      if (to >= 0) {
        take_in_ions(lane, index, k + 1, source, before, added);
      }
      exposed = share += more;
      if (tilted) {
        past.keep(0, share);
      }
    }
    if (const int last = sites.ion_place(index, site.levels); last >= 0) {
      lane.own.fed(lane.id, last) =
          JetReal((site.charge + site.levels) * atoms * site.own_part(exposed));
    }
  }

  /// The position and momenta of the ions that have lost so many electrons become the mean of
  /// theirs and of the `added` that join them. `arrived` have come before, and some have gone on.
  KOKKOS_INLINE_FUNCTION void take_in_ions(const volume::Lane& lane, int index, int lost,
                                           const Jet& source, double arrived, double added) const {
    const Site& site = sites.all(index);
    const int place = sites.ions(index, lost);
    const double held = lane.own.fed(lane.id, place) / double(site.charge + lost);
    const double part = arrived == 0 ? 1 : added > 0 ? added / (held + added) : 0;
    const auto jet = volume::jets_from(lane, place);
    jet.set(0, towards(jet.get(0), source, JetReal(part)), jet(JetComponent::flux, 0));
  }

  KOKKOS_INLINE_FUNCTION double field_at(const volume::Lane& lane, double& last_felt, JetReal x,
                                         JetReal y) const {
    volume::GatherShapes<JetReal, 1> shapes;
    volume::Gathered<JetReal, 1> f;
    shapes.locate(lane.mesh, 1, &x, &y);
    const auto pair = [&](const double* along_x, const double* along_y, const double* along_z) {
      return [=](int k, bool edge) {
        return Packed<JetReal>(0, JetReal(edge ? along_x[k] : along_y[k]),
                               JetReal(edge ? 0 : along_z[k]), 0);
      };
    };
    // Extrapolation would overstate a fast wave by 1%, and its rate by ten times that.
    using volume::Carried;
    const double* ez = lane.row(Carried::ez_guess, 0);
    if (lane.all.physics.fast_fields) {
      const double *wx = lane.row(Carried::w1, 0), *wy = lane.row(Carried::w1, 0, 1);
      shapes.gather(0, pair(wx, wy, ez), f);
      const double x_part = f.ex[0], y_part = f.ey[0];
      shapes.gather(0, pair(lane.row(Carried::c1, 0), lane.row(Carried::c1, 0, 1), ez), f);
      return norm(x_part + f.ex[0], y_part + f.ey[0], f.ez[0]);
    }
    shapes.gather(0, pair(lane.row(Carried::e_guess, 0), lane.row(Carried::e_guess, 0, 1), ez), f);
    return norm(filtered(norm(f.ex[0], f.ey[0], 0), last_felt, lane, settings), 0, f.ez[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION static double norm(double x, double y, double z) {
    return std::sqrt(x * x + y * y + z * z);
  }

  /// A jet that has had nothing yet waits where its `source` is, which is a departure from home.
  KOKKOS_INLINE_FUNCTION static void feed(const volume::Lane& lane, int place, double before,
                                          double added, const Jet& source) {
    const double held =
        at_least(before + volume::jets_from(lane, place)(JetComponent::flux, 0), 0.0);
    lane.own.fed(lane.id, place) = JetReal(before + added);
    // Round-off must not take a jet that has been emptied back to its home.
    const bool mixes = before == 0 || added > 1e-9 * before;
    lane.own.newcomers(lane.id, volume::Newcomers::x, place) = source.x;
    lane.own.newcomers(lane.id, volume::Newcomers::y, place) = source.y;
    lane.own.newcomers(lane.id, volume::Newcomers::share, place) =
        JetReal(!mixes     ? 0
                : held > 0 ? added / (held + added)
                           : 1);
  }
};

} // namespace aqwake::kernels::ionisation
