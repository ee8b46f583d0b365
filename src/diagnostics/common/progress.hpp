#pragma once

#include "console.hpp"
#include "diagnostic.hpp"

#include <chrono>

namespace aqwake::diagnostics {

/// A bar with the time left on a terminal; elsewhere a line for each tenth of the run or minute.
class Progress final : public Diagnostic {
public:
  /// `lanes` steps are under way at once, and finish in quick succession.
  Progress(const Context& context, Console& console, int lanes);

  void step_done(const state::Step& step, const solver::StepReport& report) override;

private:
  using Clock = std::chrono::steady_clock;

  void show(int done, const std::string& details);

  const state::Problem& problem_;
  Console& console_;
  int first_step_, steps_, lanes_;
  Clock::time_point started_ = Clock::now(), shown_ = started_;
};

} // namespace aqwake::diagnostics
