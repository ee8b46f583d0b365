#pragma once

#include "kernels/core/module.hpp"
#include "kernels/geometry/shape.hpp"
#include "settings.hpp"

/// Radiation reaction on beam particles, as the classical drag along their momentum:
///
///     dγ/ds = −strength·γ²·W⊥²
///
/// For a spectrum, that power is counted at the critical frequency of the path's curvature:
///
///     ω_c = (3/2)·γ²·|κ|·W⊥
namespace aqwake::kernels::radiation {

struct Drag {
  double strength;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(KickEnd& p, const BeamFields& f,
                                              double length) const {
    const double share = strength * length * p.gamma * (f.wx * f.wx + f.wy * f.wy);
    const double radiated = share * p.gamma;
    p.drag_loss += radiated;
    p.gamma -= radiated;
    p.px -= share * p.px;
    p.py -= share * p.py;
  }
};

/// `Base` is the Module of a line or of a volume.
template <class Base, bool on_lines>
struct Forces : Base {
  explicit Forces(Registry& registry)
      : Base(registry, registry.sizes().has_lines() == on_lines &&
                           registry.sizes().modules.has<Settings>()) {}

  Array<Radiator> radiators = this->shared("radiators", this->sizes().moving_beams);
  /// Lane, beam, bin: Σ weight·Δγ.
  Array<double, 3> spectra =
      this->along_xi("spectra", this->sizes().moving_beams,
                     this->sizes().modules.template get<Settings>().spectra ? spectrum_bins : 0);

  KOKKOS_INLINE_FUNCTION Drag beam_force(int beam) const {
    return {this->in_use() && radiators(beam).reacts ? radiators(beam).strength : 0};
  }

  KOKKOS_INLINE_FUNCTION bool watches_kicks(const Lane& /*lane*/, int beam) const {
    return radiators(beam).has_spectrum;
  }
  KOKKOS_INLINE_FUNCTION void after_kick(const Lane& lane, int beam, Traveller& traveller,
                                         const Kick& kick) const {
    const Radiator& own = radiators(beam);
    const double square = kick.fields.wx * kick.fields.wx + kick.fields.wy * kick.fields.wy;
    if (!own.has_spectrum || kick.thin || traveller.weight == 0 || !(square > 0)) {
      return;
    }
    const double length =
        at_most(kick.z_end, own.until) - at_most(kick.z_end - kick.length, own.until);
    const double gammas = kick.before.gamma * traveller.p.gamma;
    const double critical =
        1.5 * gammas * std::fabs(lane.all.beams.moving(beam).charge_to_mass) * std::sqrt(square);
    const double place =
        at_least(at_most(bin_of_plasma_frequency + bins_per_e_fold * std::log(critical),
                         spectrum_bins - 1.5),
                 0.0);
    const int bin = static_cast<int>(place);
    const double energy = traveller.weight * own.strength * gammas * square * length;
    Kokkos::atomic_add(&spectra(lane.id, beam, bin), energy * (bin + 1 - place));
    Kokkos::atomic_add(&spectra(lane.id, beam, bin + 1), energy * (place - bin));
  }
};

using Kernels = Forces<Module, true>;

} // namespace aqwake::kernels::radiation
