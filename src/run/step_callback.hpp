#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "stop_policy.hpp"

namespace aqwake::run {

/// Passes each step to RunOptions::on_step, and its wish to stop to the policy.
class StepCallback final : public diagnostics::Diagnostic {
public:
  StepCallback(const setup::Setup& setup, const RunOptions& options, StopPolicy& stop_policy)
      : setup_(setup), options_(options), stop_policy_(stop_policy) {}

  void step_done(const state::Step& step, const solver::StepReport& report) override {
    const auto& problem = setup_.problem;
    StepInfo info{step.index,
                  static_cast<int>(problem.steps.size()),
                  setup_.positions[step.index],
                  step.density * problem.units.density,
                  problem.grid.dzeta() * problem.units.length,
                  report.axis_ez};
    for (double& ez : info.axis_ez)
      ez *= problem.units.electric_field;
    if (!options_.on_step(info))
      stop_policy_.stop_for_callback();
  }

private:
  const setup::Setup& setup_;
  const RunOptions& options_;
  StopPolicy& stop_policy_;
};

} // namespace aqwake::run
