#include "laser_table.hpp"

#include "diagnostics/common/output_names.hpp"

namespace aqwake::diagnostics {

namespace {

std::vector<std::string> columns_of(const state::Grid& grid) {
  std::vector<std::string> columns{"s_um",         "a0",   "waist_um",  "xi_um",
                                   "energy_ratio", "x_um", "length_um", "wavelength_um"};
  if (is_volume(grid.geometry()))
    columns.emplace_back("y_um");
  return columns;
}

} // namespace

LaserTable::LaserTable(const Context& context, PulseMeter meter)
    : meter_(std::move(meter)), units_(context.problem),
      table_(context, names::laser(meter_.name), columns_of(context.problem.grid)),
      key_("first_energy/" + meter_.name), has_y_(is_volume(context.problem.grid.geometry())) {
  if (context.resume)
    first_energy_ = context.resume->read_scalar<double>(key_);
}

void LaserTable::step_done(const state::Step& step, const solver::StepReport& report) {
  if (step.index < meter_.first_plane || step.index > meter_.last_plane)
    return;
  const LaserMeasure pulse = meter_.measure(report);
  if (step.index == meter_.first_plane)
    first_energy_ = pulse.energy;
  std::vector<double> row{units_.position_um(step.s),
                          pulse.a0,
                          units_.um(pulse.waist),
                          units_.um(-pulse.zeta),
                          first_energy_ > 0 ? pulse.energy / first_energy_ : 0,
                          units_.um(pulse.x),
                          units_.um(pulse.length),
                          units_.um(pulse.wavelength)};
  if (has_y_)
    row.push_back(units_.um(pulse.y));
  table_.append(row);
}

void LaserTable::save(io::CheckpointWriter& checkpoint) {
  table_.save(checkpoint);
  checkpoint.write_scalar(key_, first_energy_);
}

} // namespace aqwake::diagnostics
