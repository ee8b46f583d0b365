#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "result_table.hpp"

namespace aqwake::diagnostics {

/// jets.csv: the paths of the chosen plasma electrons through the window, at each output step.
class JetTable final : public Diagnostic {
public:
  explicit JetTable(const Context& context);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override { table_.save(checkpoint); }

private:
  const state::Problem& problem_;
  std::size_t stride_;
  OutputUnits units_;
  ResultTable table_;
};

} // namespace aqwake::diagnostics
