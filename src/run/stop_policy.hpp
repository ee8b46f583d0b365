#pragma once

#include "setup/setup.hpp"

#include <aqwake/simulation.hpp>

#include <chrono>

namespace aqwake::run {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Why no more steps start. Ranks agree on the largest; those after `checkpoint` end the launch.
enum class Halt { none, consultation, checkpoint, step_limit, wall_time, callback, interrupt };

const char* describe(Halt halt);

/// Decides whether each step may start. Only the first slab's is asked.
class StopPolicy {
public:
  /// `launched` is when the wall time began. `in_flight` steps are under way at once.
  StopPolicy(const setup::Setup& setup, const RunOptions& options, Clock::time_point launched,
             int first_step, int in_flight, bool several_slabs);

  /// Before each call of the solver's `advance`.
  void open(int next_step);
  bool may_start(int step);
  Halt halt() const { return halt_; }

  void stop_for_callback() { halt_ = Halt::callback; }
  void checkpoint_took(double seconds) { checkpoint_seconds_ = seconds; }

private:
  Halt reason_against(int step) const;
  bool checkpoint_due(int step) const;
  bool out_of_time(int step) const;

  const setup::Setup& setup_;
  const RunOptions& options_;
  Clock::time_point launched_, first_admission_, last_admission_, opened_;
  int first_step_, in_flight_, opened_at_ = 0;
  bool must_consult_;
  double longest_wait_ = 0, checkpoint_seconds_;
  Halt halt_ = Halt::none;
};

} // namespace aqwake::run
