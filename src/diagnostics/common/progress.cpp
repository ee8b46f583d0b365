#include "progress.hpp"

#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::diagnostics {

Progress::Progress(const Context& context, Console& console, int lanes)
    : problem_(context.problem), console_(console), first_step_(context.first_step),
      steps_(static_cast<int>(context.problem.steps.size())), lanes_(std::max(lanes, 1)) {
  if (console_.is_terminal())
    show(first_step_, "");
}

void Progress::step_done(const state::Step& step, const solver::StepReport&) {
  const auto now = Clock::now();
  const int done = step.index + 1;
  const auto tenths = [this](long count) { return 10 * count / steps_; };
  const bool ends_group = (done - first_step_) % lanes_ == 0;
  const auto pause = now - shown_;
  const bool due = console_.is_terminal()
                       ? pause > std::chrono::milliseconds(ends_group ? 20 : 100)
                       : pause > std::chrono::minutes(1) || tenths(done) > tenths(done - 1);
  if (!due)
    return;
  shown_ = now;

  // The rest of this step's group is all but complete, and its time is spent already.
  const int planned = steps_ - first_step_;
  const int paid = std::min(planned, (done - first_step_ + lanes_ - 1) / lanes_ * lanes_);
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  const double s = step.s * problem_.units.length;
  show(done, fmt::format(", s = {}, {} left", input::describe_quantity(s, input::Dimension::length),
                         describe_seconds(elapsed * (planned - paid) / paid)));
}

void Progress::show(int done, const std::string& details) {
  const auto text =
      fmt::format("{:3}% step {} of {}{}", 100L * done / steps_, done, steps_, details);
  if (!console_.is_terminal()) {
    console_.line(text);
    return;
  }
  const long width = std::clamp(console_.width() - 62, 5, 40);
  const long filled = width * done / steps_;
  console_.status('[' + std::string(filled, '#') + std::string(width - filled, '.') + "] " + text);
}

} // namespace aqwake::diagnostics
