#include "beam_distributions.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/measures/beam_moments.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace aqwake::diagnostics {

namespace {

using state::BeamParticle;

struct Bins {
  double first_edge, width;
  int count;

  int of(double value) const {
    return std::clamp(static_cast<int>((value - first_edge) / width), 0, count - 1);
  }
  double centre(int bin) const { return first_edge + (bin + 0.5) * width; }
};

/// Bins that span `coordinate` of the particles that are measured; none if there is no such
/// particle.
std::optional<Bins> span(const state::Grid& grid, const state::Step& plane,
                         const std::vector<BeamParticle>& particles,
                         double BeamParticle::*coordinate, int count) {
  double lowest = std::numeric_limits<double>::infinity(), highest = -lowest;
  for (const auto& particle : particles) {
    if (is_measured(grid, plane, particle)) {
      lowest = std::min(lowest, particle.*coordinate);
      highest = std::max(highest, particle.*coordinate);
    }
  }
  if (lowest > highest)
    return {};
  const double extent = highest - lowest;
  if (extent > 1e-9 * highest)
    return Bins{lowest, extent / count, count};
  // One value, as in a beam with no energy spread, goes in the middle of a bin.
  const double width = 1e-4 * std::max(highest, grid.dzeta());
  const int middle = count / 2;
  return Bins{lowest - (middle + 0.5) * width, width, count};
}

std::vector<std::string> slice_columns() {
  auto columns = moment_columns();
  columns.insert(columns.begin(), {"s_um", "xi_um", "current_kA"});
  return columns;
}

} // namespace

SliceTable::SliceTable(const Context& context, std::size_t beam)
    : grid_(context.problem.grid), beam_(beam), slices_(context.config.output.slices),
      units_(context.problem, context.problem.beams[beam]),
      table_(context, names::slices(context.problem.beams[beam].name), slice_columns()) {}

void SliceTable::whole_beam(const state::Step& step, std::size_t beam,
                            const std::vector<BeamParticle>& particles) {
  if (beam != beam_)
    return;
  const auto bins = span(grid_, step, particles, &BeamParticle::zeta, slices_);
  if (!bins)
    return;
  std::vector<MomentSum> sums(slices_);
  for (const auto& particle : particles)
    if (is_measured(grid_, step, particle))
      sums[bins->of(particle.zeta)].add(particle);
  for (int slice = 0; slice < slices_; ++slice) {
    const auto moments = sums[slice].moments();
    std::vector<double> row{units_.position_um(step.s), units_.xi_um(bins->centre(slice)),
                            units_.kilo_ampere(moments.weight / bins->width)};
    append_moments(moments, units_, row);
    table_.append(row);
  }
}

SpectrumTable::SpectrumTable(const Context& context, std::size_t beam)
    : grid_(context.problem.grid), beam_(beam), bins_(context.config.output.spectrum_bins),
      units_(context.problem, context.problem.beams[beam]),
      table_(context, names::spectrum(context.problem.beams[beam].name),
             {"s_um", "energy_MeV", "charge_pC", "pC_per_MeV"}) {}

void SpectrumTable::whole_beam(const state::Step& step, std::size_t beam,
                               const std::vector<BeamParticle>& particles) {
  if (beam != beam_)
    return;
  const auto bins = span(grid_, step, particles, &BeamParticle::gamma, bins_);
  if (!bins)
    return;
  std::vector<double> weight(bins_);
  for (const auto& particle : particles)
    if (is_measured(grid_, step, particle))
      weight[bins->of(particle.gamma)] += particle.weight;
  for (int bin = 0; bin < bins_; ++bin) {
    const double charge = units_.pico_coulomb(weight[bin]);
    table_.append({units_.position_um(step.s), units_.mev(bins->centre(bin)), charge,
                   charge / units_.mev(bins->width)});
  }
}

} // namespace aqwake::diagnostics
