#include "laser_table.hpp"

#include "diagnostics/common/output_names.hpp"

namespace aqwake::diagnostics {

LaserTable::LaserTable(const Context& context, PulseMeter meter)
    : meter_(std::move(meter)), units_(context.problem),
      table_(context, names::laser(meter_.name),
             {"s_um", "a0", "waist_um", "xi_um", "energy_ratio", "x_um", "length_um",
              "wavelength_um"}),
      key_("first_energy/" + meter_.name) {
  if (context.resume)
    first_energy_ = context.resume->read_scalar<double>(key_);
}

void LaserTable::step_done(const state::Step& step, const solver::StepReport& report) {
  const LaserMeasure pulse = meter_.measure(report);
  if (step.index == 0)
    first_energy_ = pulse.energy;
  table_.append({units_.position_um(step.s), pulse.a0, units_.um(pulse.waist),
                 units_.um(-pulse.zeta), first_energy_ > 0 ? pulse.energy / first_energy_ : 0,
                 units_.um(pulse.x), units_.um(pulse.length), units_.um(pulse.wavelength)});
}

void LaserTable::save(io::CheckpointWriter& checkpoint) {
  table_.save(checkpoint);
  checkpoint.write_scalar(key_, first_energy_);
}

} // namespace aqwake::diagnostics
