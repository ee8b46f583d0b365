#include "beam_report.hpp"

#include "kernels/beams/beam_sums.hpp"
#include "solver/storage/beam_pools.hpp"

#include <algorithm>

namespace aqwake::solver {
namespace {

using kernels::BeamTally;
using kernels::Moment;

BeamMoments moments_from_sums(const double* sums, const state::BeamParticle& origin) {
  BeamMoments moments;
  moments.weight = sums[static_cast<int>(Moment::weight)];
  if (moments.weight == 0) {
    return moments;
  }
  const auto mean = [&](Moment moment) { return sums[static_cast<int>(moment)] / moments.weight; };
  const auto variance = [&](Moment square, Moment value) {
    return std::max(mean(square) - mean(value) * mean(value), 0.0);
  };
  moments.plane[0] = {
      origin.x + mean(Moment::x), origin.px + mean(Moment::px), variance(Moment::xx, Moment::x),
      mean(Moment::xpx) - mean(Moment::x) * mean(Moment::px), variance(Moment::pxpx, Moment::px)};
  moments.plane[1] = {
      origin.y + mean(Moment::y), origin.py + mean(Moment::py), variance(Moment::yy, Moment::y),
      mean(Moment::ypy) - mean(Moment::y) * mean(Moment::py), variance(Moment::pypy, Moment::py)};
  moments.zeta = origin.zeta + mean(Moment::z);
  moments.zeta_variance = variance(Moment::zz, Moment::z);
  moments.gamma = origin.gamma + mean(Moment::g);
  moments.gamma_variance = variance(Moment::gg, Moment::g);
  return moments;
}

} // namespace

BeamReport report_from_sums(const double* sums, const kernels::MovingBeam& beam) {
  BeamReport report;
  report.all = moments_from_sums(sums, beam.origin);
  report.core = moments_from_sums(sums + kernels::count_of<Moment>, beam.origin);
  report.outside = sums[static_cast<int>(BeamTally::outside)];
  report.drag_loss = sums[static_cast<int>(BeamTally::drag_loss)];
  for (int k = 0; k < 3 && report.all.weight > 0; ++k) {
    report.carried[k] = sums[static_cast<int>(BeamTally::carried) + k] / report.all.weight;
  }
  return report;
}

BeamReport report_rigid_beam(const state::Beam& beam, const state::Grid& grid) {
  const kernels::MovingBeam description = describe_beam(beam);
  kernels::BeamSums<1> sums(description);
  for (const state::BeamParticle& p : beam.particles) {
    if (grid.holds(p.x, p.y)) {
      sums.add_to_all(0, position_of(p), momentum_of(p), p.weight);
      sums.add_to_core(0, position_of(p), momentum_of(p), p.weight);
    } else {
      sums.add(0, BeamTally::outside, p.weight);
    }
  }
  double totals[kernels::count_of<BeamTally>] = {};
  for (int k = 0; k < kernels::BeamSums<1>::count; ++k) {
    totals[k] = sums.total(k);
  }
  BeamReport report = report_from_sums(totals, description);
  report.layer_weight.assign(grid.layers() + 1, 0);
  const state::RigidCurrent& current = *beam.rigid;
  for (int layer = 0; layer < current.layers; ++layer) {
    report.layer_weight[current.first_layer + layer] =
        current.current_in(layer, grid) * grid.dzeta() / beam.charge;
  }
  return report;
}

} // namespace aqwake::solver
