#include "beam_table.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/peak_current.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

/// Particles that are born in a run differ widely in weight, so their noise is that of few.
constexpr double nominal_born_particles = 1000;

std::vector<std::string> columns_of(const state::Beam& beam) {
  auto part = moment_columns();
  part.insert(part.end(), {"peak_current_kA", "xi_um", "sigma_xi_um"});
  std::vector<std::string> columns{"s_um"};
  columns.insert(columns.end(), part.begin(), part.end());
  columns.insert(columns.end(), {"outside_pC", "lost_pC", "lost_energy_J"});
  if (beam.core)
    for (const auto& name : part)
      columns.push_back("core_" + name);
  if (!beam.carried_name.empty())
    for (const char* axis : {"_x", "_y", "_z"})
      columns.push_back(beam.carried_name + axis);
  return columns;
}

std::string lost_key(const state::Beam& beam) { return "lost/" + beam.name; }

} // namespace

BeamTable::BeamTable(const Context& context, std::size_t beam)
    : grid_(context.problem.grid), beam_(context.problem.beams[beam]), index_(beam),
      units_(context.problem, beam_), table_(context, names::beam(beam_.name), columns_of(beam_)) {
  if (context.resume) {
    const auto saved = context.resume->read<double>(lost_key(beam_));
    lost_ = saved.at(0);
    lost_gamma_ = saved.at(1);
  }
}

void BeamTable::step_done(const state::Step& step, const solver::StepReport& report) {
  if (!beam_.is_on(step.index))
    return;
  const auto& beam = report.beams[index_];
  std::vector<double> row{units_.position_um(step.s)};
  append_part(beam.all, beam.layer_weight, row);
  row.insert(row.end(), {units_.pico_coulomb(beam.outside), units_.pico_coulomb(lost_),
                         units_.total_joule(lost_gamma_)});
  if (beam_.core)
    append_part(beam.core, core_layers(beam.layer_weight), row);
  if (!beam_.carried_name.empty())
    row.insert(row.end(), beam.carried.begin(), beam.carried.end());
  table_.append(row);

  // A step reports what is lost on the way to the next one.
  lost_ += beam.lost;
  lost_gamma_ += beam.lost_gamma;
}

void BeamTable::append_part(const solver::BeamMoments& moments,
                            const std::vector<double>& layer_weight,
                            std::vector<double>& row) const {
  double peak = 0;
  if (beam_.rigid) { // its current has no noise to smooth
    peak = *std::max_element(layer_weight.begin(), layer_weight.end());
  } else if (moments.weight > 0) {
    const double particles = beam_.grows ? nominal_born_particles
                                         : static_cast<double>(beam_.census.count) *
                                               moments.weight / beam_.census.weight;
    peak = peak_layer_weight(layer_weight, static_cast<std::size_t>(std::lround(particles)));
  }
  append_moments(moments, units_, row);
  row.insert(row.end(), {units_.kilo_ampere(peak / grid_.dzeta()), units_.um(-moments.zeta),
                         units_.um(rms(moments.zeta_variance))});
}

std::vector<double> BeamTable::core_layers(std::vector<double> layer_weight) const {
  const auto [from, to] = *beam_.core;
  const double dzeta = grid_.dzeta();
  for (std::size_t layer = 0; layer < layer_weight.size(); ++layer) {
    const double zeta = static_cast<double>(layer) * dzeta;
    if (zeta + dzeta / 2 < from || zeta - dzeta / 2 > to)
      layer_weight[layer] = 0;
  }
  return layer_weight;
}

void BeamTable::save(io::CheckpointWriter& checkpoint) {
  table_.save(checkpoint);
  checkpoint.write<double>(lost_key(beam_), {lost_, lost_gamma_});
}

} // namespace aqwake::diagnostics
