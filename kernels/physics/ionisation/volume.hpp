#pragma once

#include "kernels/fields/undisturbed_plasma.hpp"
#include "kernels/volume/jet_batch.hpp"
#include "kernels/volume/module.hpp"
#include "rates.hpp"

namespace aqwake::kernels::ionisation {

/// In a volume the gas lies at the homes of its jets, one for each level. The ions that it has
/// become are a jet's density at rest, so freeing an electron leaves the jet's departure in flux as
/// it is.
class Volume : public volume::Module {
public:
  explicit Volume(Registry& registry) : Module(registry, uses<Settings>(registry)) {}

  Array<GasLevel> levels = shared("gas_levels", sizes().modules.get<Settings>().levels);
  /// Site, level: the place of its jet, or −1 where that level has none.
  Array<int, 2> places = shared("gas_places", sites(), sizes().modules.get<Settings>().levels);

  /// Four neighbouring sites take turns, so that electrons that are freed far apart in time stay
  /// apart.
  static constexpr int all_turns = 4;
  Array<int> turns = shared("gas_turns", sites());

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
    if (places.count() > 0) {
      launch(volume::Stage<Volume, Ionise, Sites>{{places.count()}});
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Ionise, const Worker& worker, const volume::Lane& lane,
                                  const Modules& modules, int item) const {
    const int end = at_most((item + 1) * Sites::per_item, places.count());
    for (int site = item * Sites::per_item + worker.rank(); site < end; site += worker.size()) {
      ionise(lane, modules, site);
    }
  }

  KOKKOS_INLINE_FUNCTION HiddenSpread hidden_spread(const Lane& lane, int place) const {
    return spreads(lane.id, place);
  }

private:
  /// Lane, site, level: the share of the atoms that have lost that electron.
  Array<double, 3> freed = along_xi("gas_freed", sites(), sizes().modules.get<Settings>().levels);
  /// Layer, {mean, last}, (site, level).
  Array<float, 3> past_freed = along_s("volume/past_gas", sizes().physics.tilt > 0 ? 2 : 0,
                                       sites() * sizes().modules.get<Settings>().levels);
  Array<double, 2> felt = along_xi("gas_felt", sites());
  /// Lane, jet: of the electrons that it was last fed.
  Array<HiddenSpread, 2> spreads = along_xi("gas_spreads", sizes().jets);

  double sites() const { return sizes().modules.get<Settings>().sites; }

  template <class Modules>
  KOKKOS_INLINE_FUNCTION void ionise(const volume::Lane& lane, const Modules& modules,
                                     int site) const {
    const auto home = volume::homes_from(lane, places(site, 0));
    const JetReal x = home(JetComponent::x, 0), y = home(JetComponent::y, 0);
    const double atoms = lane.at_knots(lane.own.knot_section, 0)[places(site, 0)];
    const double inflow = inflow_at_rest(lane);
    double exposed = 1, field = -1;
    for (int k = 0; k < levels.count() && places(site, k) >= 0; ++k) {
      const int place = places(site, k), entry = site * levels.count() + k;
      const bool tilted = lane.all.physics.tilt > 0;
      const volume::Past past{tilted ? &past_freed(lane.slab_layer(), 0, entry) : nullptr,
                              tilted ? &past_freed(lane.slab_layer(), 1, entry) : nullptr,
                              lane.step.lead};
      double& share = freed(lane.id, site, k);
      // The gas stays in place, and so moves through a tilted step.
      share = tilted ? at_least(at_most((share + inflow * past[0]) / (1 + inflow), exposed), 0.0)
                     : share;
      double more = 0;
      if (atoms > 0 && exposed - share > 1e-7) {
        field = field < 0 ? field_at(lane, site, x, y) : field;
        double rate = tunnelling_rate(levels(k), field);
        Oscillation strongest;
        const auto add_carrier = [&](const Oscillation& wave) {
          rate += mean_tunnelling_rate(levels(k), wave.amplitude, wave.circular);
          strongest = wave.amplitude > strongest.amplitude ? wave : strongest;
        };
        modules.each(
            [&](const auto& module) { module.for_each_carrier_at(lane, x, y, add_carrier); });
        more = freed_in_layer(exposed - share, rate, lane.h);
        if (more > 0 && strongest.amplitude > 0) {
          spreads(lane.id, place) = spread_at_birth(levels(k), strongest);
        }
      }
      const auto own = [&](double all) {
        return atoms * at_most(at_least(all * all_turns - turns(site), 0.0), 1.0);
      };
      feed(lane, place, own(share), own(share + more) - own(share));
      exposed = share += more;
      if (tilted) {
        past.keep(0, share);
      }
    }
  }

  KOKKOS_INLINE_FUNCTION double field_at(const volume::Lane& lane, int site, JetReal x,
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
    return norm(filtered(norm(f.ex[0], f.ey[0], 0), felt(lane.id, site), lane, levels(0)), 0,
                f.ez[0]);
  }

  KOKKOS_FORCEINLINE_FUNCTION static double norm(double x, double y, double z) {
    return std::sqrt(x * x + y * y + z * z);
  }

  /// A jet that has had nothing yet waits at home.
  KOKKOS_INLINE_FUNCTION static void feed(const volume::Lane& lane, int place, double before,
                                          double added) {
    const double held =
        at_least(before + volume::jets_from(lane, place)(JetComponent::flux, 0), 0.0);
    lane.own.fed(lane.id, place) = JetReal(before + added);
    // Round-off must not take a jet that has been emptied back to its home.
    const bool mixes = before == 0 || added > 1e-9 * before;
    lane.own.newcomers(lane.id, place) = JetReal(!mixes     ? 0
                                                 : held > 0 ? added / (held + added)
                                                            : 1);
  }
};

} // namespace aqwake::kernels::ionisation
