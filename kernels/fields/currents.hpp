#pragma once

#include "kernels/core/lane.hpp"

#include <cmath>

namespace aqwake::kernels {

/// Turns one grid's deposits into densities, adds them to the layer's sources and clears the grid.
template <bool first, class Worker>
KOKKOS_INLINE_FUNCTION void collect_grid(const Worker& worker, const Lane& lane, int index) {
  const FieldArrays& fields = lane.all.fields;
  const DepositGrid grid = lane.all.jets.grids(index);
  JetQuad* quads = &lane.all.jets.deposits(lane.id, index, 1);
  JetReal* currents_y = &lane.all.jets.deposits_y(lane.id, index, 1);
  if (lane.has_axis() && worker.rank() == 0) {
    quads[-1][Deposit::jx] *= -1;
    Packed<JetReal>(quads[1]).add(1, Packed<JetReal>(quads[-1])).store(quads[1]);
    quads[-1] = {};
    currents_y[1] -= currents_y[-1];
    quads[0][Deposit::jx] = currents_y[0] = currents_y[-1] = 0;
  }
  worker.sync();
  const double* per_volume = &lane.all.jets.per_volume(grid.family, 0, 0);
  const double* per_odd_volume = &lane.all.jets.per_volume(grid.family, 1, 0);
  if (lane.step.show_fields) {
    double* density = lane[grid.charge_sign < 0 ? fields.electrons : fields.ions];
    worker.each(lane.nodes,
                [&](int l) { density[l] += per_volume[l] * quads[l][Deposit::charge]; });
  }
  double* jx = lane[fields.jx];
  double* jz = lane[fields.jz];
  double* chi = lane[fields.chi];
  double* rho = lane[fields.rho];
  const double* background = lane[fields.background];
  // Without plasma nothing else ties down the mean of a planar quasistatic field.
  const double wall = lane.all.mesh.wall;
  const double tie = lane.has_axis() ? 0 : 1e-4 / (wall * wall);
  const double least_chi = lane.step.per_ds == 0 && lane.step.density < tie ? tie : 0;
  worker.each(lane.nodes, [&](int l) {
    const double unit = grid.charge_sign * per_volume[l];
    jx[l] = (first ? 0 : jx[l]) + grid.charge_sign * per_odd_volume[l] * quads[l][Deposit::jx];
    jz[l] = (first ? 0 : jz[l]) + unit * quads[l][Deposit::jz];
    chi[l] = (first ? least_chi : chi[l]) + unit * grid.charge_to_mass * quads[l][Deposit::chi];
    rho[l] = (first ? background[l] : rho[l]) + unit * quads[l][Deposit::charge];
    for (int k = 0; k < 4; ++k) {
      quads[l][k] = 0;
    }
  });
  if (lane.all.physics.out_of_plane) {
    double* jy = lane[lane.all.out_of_plane.jy];
    worker.each(lane.nodes, [&](int l) {
      jy[l] = (first ? 0 : jy[l]) + grid.charge_sign * per_odd_volume[l] * currents_y[l];
      currents_y[l] = 0;
    });
  }
}

/// The beams' transverse current, from continuity with the fields' own ∂s:
///
///     div j⊥ = −∂s(j_z + α(ρ − j_z)) − ∂ζ(ρ − j_z)
///
/// Their true current would not match a quasistatic sweep, in which they stand still.
///
/// First-order equations overstate a thin disc's own E_z on scales below its radius over γ. That
/// noise would heat slow particles, so the right-hand side can be smoothed along ζ.
template <class Worker>
KOKKOS_INLINE_FUNCTION void find_beam_current(const Worker& worker, const Lane& lane) {
  const BeamCurrentArrays& current = lane.all.beam_current;
  double *jz = lane[BeamSource::jz], *slip = lane[BeamSource::slip];
  if (lane.all.physics.traced_beam) {
    double* crossed = lane[current.crossed];
    const double tilt = lane.all.physics.tilt;
    worker.each(lane.nodes, [&](int l) {
      slip[l] += crossed[l];
      jz[l] -= tilt * crossed[l];
      crossed[l] = 0;
    });
  }
  const double* volume = lane[GridCoefficient::volume];
  const Past mean = lane.past(current.mean_jz);
  double* slip1 = lane[current.slip1];
  double* growth = lane[current.growth];
  double* jx = lane[lane.all.fields.beam_jx];
  const double per_lag = lane.step.per_lag;
  const double tilt = lane.all.physics.tilt;
  const double per_h = 1 / lane.h;
  const double resolved = lane.h * std::sqrt(lane.step.peak_density);
  const double smoothing = lane.all.physics.current_smoothing;
  const double kept = smoothing > 0 && resolved > 0 ? smoothing / (smoothing + resolved) : 0;
  const double activity = worker.sum(lane.nodes, [&](int l) {
    const double flux = jz[l] + tilt * slip[l];
    growth[l] =
        kept * growth[l] + (1 - kept) * (per_lag * (flux - mean[l]) + per_h * (slip[l] - slip1[l]));
    mean.keep(l, flux);
    slip1[l] = slip[l];
    jx[l] = 0;
    return growth[l] * growth[l];
  });
  if (activity == 0) {
    return;
  }
  const double* inner_volume = lane[GridCoefficient::inner_volume];
  const double* per_area = lane[GridCoefficient::per_area];
  worker.template scan<double>(
      lane.nodes, [&](int l) { return volume[l] * growth[l]; },
      [&](int l, double within) { jx[l] = -per_area[l] * (within + inner_volume[l] * growth[l]); });
  if (!lane.has_axis()) {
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
  const FieldArrays& fields = lane.all.fields;
  if (lane.step.show_fields) {
    double* electrons = lane[fields.electrons];
    double* ions = lane[fields.ions];
    const double* background = lane[fields.background];
    worker.each(lane.nodes, [&](int l) {
      electrons[l] = 0;
      ions[l] = background[l];
    });
  }
  collect_grid<true>(worker, lane, 0);
  for (int grid = 1; grid < lane.all.jets.grids.count(); ++grid) {
    collect_grid<false>(worker, lane, grid);
  }
  if (lane.all.physics.changing_beams) {
    double* jx = lane[fields.jx];
    const double* beam_jx = lane[fields.beam_jx];
    worker.each(lane.nodes, [&](int l) { jx[l] += beam_jx[l]; });
  }
  if (lane.has_beams()) {
    double* jz = lane[fields.jz];
    double* rho = lane[fields.rho];
    const double* beam_jz = lane[BeamSource::jz];
    const double* slip = lane[BeamSource::slip];
    worker.each(lane.nodes, [&](int l) {
      jz[l] += beam_jz[l];
      rho[l] += beam_jz[l] + slip[l];
    });
    if (lane.all.physics.out_of_plane) {
      double* jy = lane[lane.all.out_of_plane.jy];
      const double* beam_jy = lane[BeamSource::jy];
      worker.each(lane.nodes, [&](int l) { jy[l] += beam_jy[l]; });
    }
  }
  worker.sync();
}

} // namespace aqwake::kernels
