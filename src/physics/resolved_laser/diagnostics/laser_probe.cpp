#include "laser_probe.hpp"

#include "carrier_envelope.hpp"
#include "common/constants.hpp"
#include "diagnostics/measures/beam_moments.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::resolved_laser {

using diagnostics::LaserMeasure;

LaserProbe::LaserProbe(const state::Problem& problem, std::size_t laser)
    : laser_(laser), geometry_(problem.grid.geometry()), dzeta_(problem.grid.dzeta()),
      wavenumber_(problem.modules.get<Lasers>()[laser].wavenumber),
      first_plane_(problem.modules.get<Lasers>()[laser].first_plane),
      last_plane_(problem.modules.get<Lasers>()[laser].last_plane),
      last_layer_(problem.grid.layers()) {
  const auto& own = problem.modules.get<Lasers>()[laser];
  if (own.add_in_plane)
    polarisations_.push_back(0);
  if (own.add_out_of_plane)
    polarisations_.push_back(1);

  for (const auto& other : problem.modules.get<Lasers>()) {
    const bool alike = (own.add_in_plane && other.add_in_plane) ||
                       (own.add_out_of_plane && other.add_out_of_plane);
    const double gap = other.zeta - own.zeta, lengths = own.length + other.length;
    // No border parts pulses that overlap: they are measured together.
    if (!alike || other.first_sweep != own.first_sweep || std::abs(gap) < lengths / 2)
      continue;
    const double border = (own.zeta + gap * own.length / lengths) / dzeta_;
    const int layer = std::clamp(static_cast<int>(border), 0, problem.grid.layers() - 1);
    if (gap > 0)
      last_layer_ = std::min(last_layer_, layer);
    else
      first_layer_ = std::max(first_layer_, layer + 1);
  }
}

double LaserProbe::rim_share(const solver::StepReport& report) const {
  const Report& light = report.modules.get<Report>();
  double rim = 0, power = 0;
  for (const std::size_t polarisation : polarisations_) {
    for (int layer = first_layer_; layer <= last_layer_; ++layer) {
      rim += light.moments[layer][polarisation].rim;
      power += light.moments[layer][polarisation].power;
    }
  }
  return power > 0 && is_in(light) ? rim / power : 0;
}

LaserMeasure LaserProbe::measure(const solver::StepReport& report) const {
  const Report& light = report.modules.get<Report>();
  kernels::LightMoments sum;
  std::vector<std::vector<double>> on_axis;
  for (const std::size_t polarisation : polarisations_) {
    auto& field = on_axis.emplace_back();
    for (int layer = first_layer_; layer <= last_layer_; ++layer) {
      sum.add(light.moments[layer][polarisation]);
      field.push_back(light.on_axis[laser_][layer][polarisation]);
    }
  }
  if (sum.power <= 0 || !is_in(light))
    return {};

  const Envelope envelope = measure_envelope(on_axis, dzeta_, wavenumber_);
  LaserMeasure result;
  result.a0 = envelope.amplitude / envelope.wavenumber;
  result.set_spot(sum, geometry_);
  result.zeta = first_layer_ * dzeta_ + envelope.zeta;
  result.length = envelope.length;
  result.wavelength = 2 * constants::pi / envelope.wavenumber;
  result.energy = sum.power * dzeta_;
  return result;
}

} // namespace aqwake::physics::resolved_laser
