#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "result_table.hpp"

namespace aqwake::diagnostics {

/// beam_NAME.csv: a beam's moments at every step from its start.
class BeamTable final : public Diagnostic {
public:
  BeamTable(const Context& context, std::size_t beam);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;

private:
  void append_part(const solver::BeamMoments& moments, const std::vector<double>& layer_weight,
                   std::vector<double>& row) const;
  std::vector<double> core_layers(std::vector<double> layer_weight) const;

  const state::Grid& grid_;
  const state::Beam& beam_;
  std::size_t index_;
  BeamUnits units_;
  ResultTable table_;
  double lost_ = 0, lost_gamma_ = 0;
};

} // namespace aqwake::diagnostics
