#pragma once

#include "record_layer.hpp"

/// Laws that the scheme does not enforce, and that therefore tell whether its solution is right.
namespace aqwake::kernels {

/// Gauss's law with Ampère's gives div W = ρ − j_z − ∂s E_z, in which a fast beam has no part. W is
/// integrated along ζ, so charge that a deposit fails to conserve stays in it as a false charge.
template <class Worker>
KOKKOS_INLINE_FUNCTION void audit_charge(const Worker& worker, const Lane& lane) {
  const FieldArrays& fields = lane.all.fields;
  const double *w = lane[fields.w], *rho = lane[fields.rho], *jz = lane[fields.jz];
  const double *volume = lane[GridCoefficient::volume],
               *inner = lane[GridCoefficient::inner_volume];
  const int axis = lane.all.mesh.axis_node;
  for (int radius = worker.rank(); radius < gauss_radii; radius += worker.size()) {
    const int high = axis + at_most(gauss_cells(radius), lane.nodes - 1 - axis);
    const int low = lane.has_axis() ? 0 : 2 * axis - high;
    const double below = lane.has_axis() ? 0 : inner[low];
    double enclosed = inner[high] - below;
    double charge = inner[high] * (rho[high] - jz[high]) - below * (rho[low] - jz[low]);
    for (int l = low; l < high; ++l) {
      enclosed += volume[l];
      charge += volume[l] * (rho[l] - jz[l]);
    }
    const double flux = w[high] / lane[GridCoefficient::per_area][high] - w[low];
    lane.all.record.summaries(lane.id, lane.layer).false_density[radius] =
        (flux - charge) / enclosed;
  }
}

/// The kinetic energy that a part of the jets carries across the layer.
template <class Worker>
KOKKOS_INLINE_FUNCTION double carried_by_jets(const Worker& worker, const Lane& lane,
                                              const JetPart& part) {
  const JetReal* jets = &lane.all.jets.state(lane.id, 0);
  const int components = jet_components(lane.all.physics);
  const auto most = JetReal(lane.all.physics.max_dz_dzeta);
  return worker.sum(part.tiles * tile_jets, [&](int i) {
    const int place = part.first_tile * tile_jets + i;
    const Jet jet = stored_jet(jets, components, place);
    const JetReal flux =
        jets[jet_offset(place, components) + static_cast<int>(JetComponent::flux) * tile_jets];
    return double{flux *
                  kinetic_energy(jet.psi, at_most(dz_dzeta<AnyJet>(jet, 1 / (1 + jet.psi)), most))};
  });
}

/// Fields carry their energy density less the Poynting flux: (W² + V² + E_z² + B_z²)/2.
template <class Worker>
KOKKOS_INLINE_FUNCTION void audit_energy(const Worker& worker, const Lane& lane) {
  const CoreArrays& all = lane.all;
  const auto spacing = static_cast<int>(station_spacing(all.mesh.layers));
  if (!is_station(lane.layer, all.mesh.layers)) {
    return;
  }
  Station station;
  const auto add_fields = [&](const double* f, const double* g) {
    const double* volume = lane[GridCoefficient::volume];
    const auto energy = [&](int l) { return 0.5 * volume[l] * (f[l] * f[l] + g[l] * g[l]); };
    station.fields += worker.sum(lane.nodes, energy);
    station.rim += sum_over_rim(worker, lane, energy);
  };
  add_fields(lane[all.fields.w], lane[all.fields.ez]);
  if (all.physics.out_of_plane) {
    add_fields(lane[all.out_of_plane.v], lane[all.out_of_plane.bz]);
  }
  for (int index = 0; index < all.jets.parts.count(); ++index) {
    const JetPart& part = all.jets.parts(index);
    const JetTally& tally = all.jets.tallies(lane.id, index);
    const double mass = 1 / std::fabs(double{part.charge_to_mass});
    station.jets += mass * carried_by_jets(worker, lane, part);
    station.kinetic += mass * tally.kinetic;
    station.wall += mass * tally.wall;
    station.capped_flux += tally.capped_flux;
  }
  if (worker.rank() == 0) {
    all.record.stations(lane.id, (lane.layer - 1) / spacing) = station;
  }
}

} // namespace aqwake::kernels
