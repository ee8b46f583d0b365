#pragma once

#include "kernels/core/registry.hpp"
#include "settings.hpp"

namespace aqwake::kernels::ionisation {

struct SiteArrays : ArrayGroup {
  using ArrayGroup::ArrayGroup;

  Array<Site> all = shared("gas_sites", own().sites);
  /// Site, level: the place of the jet that it feeds.
  Array<int, 2> electrons = shared("gas_places", own().sites, own().site_levels);
  /// Site, electrons lost since the start: the place of the jet of those ions, or −1 for atoms.
  Array<int, 2> ions = shared("gas_ions", own().moves ? own().sites : 0, own().site_levels + 1);

  /// It is also −1 for ions that stay in place.
  KOKKOS_FORCEINLINE_FUNCTION int ion_place(int site, int lost) const {
    return ions.count() > 0 ? ions(site, lost) : -1;
  }

private:
  const Settings& own() const { return sizes().modules.get<Settings>(); }
};

} // namespace aqwake::kernels::ionisation
