#pragma once

#include "kernels/core/lane.hpp"

namespace aqwake::kernels {

/// Turns one grid's deposits into densities, adds them to the layer's sources and clears the grid.
template <bool first, class Worker>
KOKKOS_INLINE_FUNCTION void collect_grid(const Worker& worker, const Lane& lane, int index) {
  const DepositGrid grid = lane.all.grids(index);
  JetQuad* quads = &lane.all.deposits(lane.id, index, 1);
  JetReal* currents_y = &lane.all.deposits_y(lane.id, index, 1);
  if (!lane.planar() && worker.rank() == 0) {
    for (int k = 0; k < 4; ++k) {
      quads[1].v[k] += k == 0 ? -quads[-1].v[k] : quads[-1].v[k];
      quads[-1].v[k] = 0;
    }
    currents_y[1] -= currents_y[-1];
    quads[0].v[0] = currents_y[0] = currents_y[-1] = 0;
  }
  worker.sync();
  const double* per_volume = &lane.all.jet_per_volume(2 * grid.family, 0);
  const double* per_odd_volume = &lane.all.jet_per_volume(2 * grid.family + 1, 0);
  if (lane.step.show_fields) {
    double* density = lane[grid.charge_sign < 0 ? Row::electrons : Row::ions];
    worker.each(lane.nodes, [&](int l) { density[l] += per_volume[l] * quads[l].v[3]; });
  }
  double* jx = lane[Row::jx];
  double* jz = lane[Row::jz];
  double* chi = lane[Row::chi];
  double* rho = lane[Row::rho];
  const double* background = &lane.all.background(lane.id, 0);
  // Without plasma nothing else ties down the mean of a planar quasistatic field.
  const double least_chi = lane.step.per_ds == 0 && lane.step.density < lane.all.physics.least_chi
                               ? lane.all.physics.least_chi
                               : 0;
  worker.each(lane.nodes, [&](int l) {
    const double unit = grid.charge_sign * per_volume[l];
    jx[l] = (first ? 0 : jx[l]) + grid.charge_sign * per_odd_volume[l] * quads[l].v[0];
    jz[l] = (first ? 0 : jz[l]) + unit * quads[l].v[1];
    chi[l] = (first ? least_chi : chi[l]) + unit * grid.charge_to_mass * quads[l].v[2];
    rho[l] = (first ? background[l] : rho[l]) + unit * quads[l].v[3];
    for (int k = 0; k < 4; ++k) {
      quads[l].v[k] = 0;
    }
  });
  if (lane.all.physics.third) {
    double* jy = lane[Row::jy];
    worker.each(lane.nodes, [&](int l) {
      jy[l] = (first ? 0 : jy[l]) + grid.charge_sign * per_odd_volume[l] * currents_y[l];
      currents_y[l] = 0;
    });
  }
}

/// The beams' transverse current, from continuity with the fields' own ∂s:
///
///     div j⊥ = −∂s j_z − ∂ζ(ρ − j_z)
///
/// Their true current would not match a quasistatic sweep, in which they stand still.
///
/// Trapped electrons are few, slow and packed into thin discs. First-order equations overstate a
/// disc's own E_z on scales below its radius over γ, and that noise would heat them; so with
/// trapping the right-hand side is smoothed over a tenth of a skin depth.
template <class Worker>
KOKKOS_INLINE_FUNCTION void find_beam_current(const Worker& worker, const Lane& lane) {
  const double* jz = lane[BeamSource::jz];
  const double* slip = lane[BeamSource::slip];
  const double* volume = lane[Table::volume];
  double* mean = lane[Memory::mean_beam];
  double* slip1 = lane[Row::slip1];
  double* growth = lane[Row::beam_growth];
  double* jx = lane[Row::beam_jx];
  const double per_lag = lane.step.per_lag;
  const double blend = lane.step.blend;
  const double per_h = 1 / lane.h;
  const double resolved = lane.h * std::sqrt(lane.step.peak_density);
  const double kept = lane.all.physics.trapping && resolved > 0 ? 0.1 / (0.1 + resolved) : 0;
  const double activity = worker.sum(lane.nodes, [&](int l) {
    growth[l] = kept * growth[l] +
                (1 - kept) * (per_lag * (jz[l] - mean[l]) + per_h * (slip[l] - slip1[l]));
    mean[l] += blend * (jz[l] - mean[l]);
    slip1[l] = slip[l];
    jx[l] = 0;
    return growth[l] * growth[l];
  });
  if (activity == 0) {
    return;
  }
  worker.sync();
  const double* inner_volume = lane[Table::inner_volume];
  const double* per_area = lane[Table::per_area];
  worker.template scan<double>(
      lane.nodes, [&](int l) { return volume[l] * growth[l]; },
      [&](int l, double within) { jx[l] = -per_area[l] * (within + inner_volume[l] * growth[l]); });
  worker.sync();
  if (lane.planar()) {
    // Both walls supply alike. A quasistatic sweep can carry no net current at all.
    const double offset = per_lag > 0
                              ? (jx[0] + jx[lane.nodes - 1]) / 2
                              : worker.sum(lane.nodes, [&](int l) { return volume[l] * jx[l]; }) /
                                    (2 * lane.all.mesh.wall);
    worker.sync();
    worker.each(lane.nodes, [&](int l) { jx[l] -= offset; });
  }
}

/// Fills the rows j_x, j_y, j_z, χ and ρ from jets and beams.
template <class Worker>
KOKKOS_INLINE_FUNCTION void collect_currents(const Worker& worker, const Lane& lane) {
  if (lane.step.show_fields) {
    double* electrons = lane[Row::electrons];
    double* ions = lane[Row::ions];
    const double* background = &lane.all.background(lane.id, 0);
    worker.each(lane.nodes, [&](int l) {
      electrons[l] = 0;
      ions[l] = background[l];
    });
  }
  collect_grid<true>(worker, lane, 0);
  for (int grid = 1; grid < static_cast<int>(lane.all.grids.extent(0)); ++grid) {
    collect_grid<false>(worker, lane, grid);
  }
  if (lane.all.physics.changing_beams) {
    double* jx = lane[Row::jx];
    const double* beam_jx = lane[Row::beam_jx];
    worker.each(lane.nodes, [&](int l) { jx[l] += beam_jx[l]; });
  }
  if (lane.all.beams_present(lane.id) != 0) {
    double* jz = lane[Row::jz];
    double* rho = lane[Row::rho];
    const double* beam_jz = lane[BeamSource::jz];
    const double* slip = lane[BeamSource::slip];
    worker.each(lane.nodes, [&](int l) {
      jz[l] += beam_jz[l];
      rho[l] += beam_jz[l] + slip[l];
    });
    if (lane.all.physics.third) {
      double* jy = lane[Row::jy];
      const double* beam_jy = lane[BeamSource::jy];
      worker.each(lane.nodes, [&](int l) { jy[l] += beam_jy[l]; });
    }
  }
  worker.sync();
}

} // namespace aqwake::kernels
