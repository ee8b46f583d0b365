#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "result_table.hpp"

namespace aqwake::diagnostics {

/// steps.csv: the wake's extremes, the jets' counts and the energy budget.
class StepsTable final : public Diagnostic {
public:
  explicit StepsTable(const Context& context);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;

private:
  /// A rate's integral along s, by the trapezoid rule.
  struct Integral {
    double total = 0, rate = 0;
    void advance(double ds, double new_rate) {
      total += ds * (rate + new_rate) / 2;
      rate = new_rate;
    }
  };

  const state::Problem& problem_;
  OutputUnits units_;
  ResultTable table_;
  Integral wake_, wall_, beam_work_, to_particles_;
  double first_in_window_ = 0, first_in_modules_ = 0, last_imbalance_ = 0;
  double born_pico_coulomb_ = 0;
  double drag_joule_ = 0;
};

} // namespace aqwake::diagnostics
