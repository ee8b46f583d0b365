#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "diagnostics/measures/pulse_meter.hpp"
#include "result_table.hpp"

namespace aqwake::diagnostics {

/// laser_NAME.csv: a pulse's amplitude, size, position and energy at every step that has it.
class LaserTable final : public Diagnostic {
public:
  LaserTable(const Context& context, PulseMeter meter);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;

private:
  PulseMeter meter_;
  OutputUnits units_;
  ResultTable table_;
  std::string key_;
  bool has_y_;
  double first_energy_ = 0;
};

} // namespace aqwake::diagnostics
