#include "stop_policy.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::run {

namespace {
constexpr double slow_disk_bytes_per_second = 1e8;
/// The callback runs on the last slab, which can reach the first only while the pipeline is empty.
constexpr double seconds_between_consultations = 10;
} // namespace

const char* describe(Halt halt) {
  switch (halt) {
  case Halt::step_limit:
    return "the requested number of steps is done";
  case Halt::wall_time:
    return "checkpoint.wall_time is near";
  case Halt::callback:
    return "the callback asked to stop";
  case Halt::interrupt:
    return "interrupted by a signal";
  default:
    return "";
  }
}

StopPolicy::StopPolicy(const setup::Setup& setup, const RunOptions& options,
                       Clock::time_point launched, int first_step, int in_flight,
                       bool several_slabs)
    : setup_(setup), options_(options), launched_(launched), first_admission_(Clock::now()),
      first_step_(first_step), in_flight_(in_flight),
      must_consult_(several_slabs && options.on_step),
      checkpoint_seconds_((setup.advice.memory.host + setup.advice.memory.device) /
                          slow_disk_bytes_per_second) {}

void StopPolicy::open(int next_step) {
  opened_at_ = next_step;
  opened_ = last_admission_ = Clock::now();
  halt_ = Halt::none;
}

bool StopPolicy::may_start(int step) {
  longest_wait_ = std::max(longest_wait_, seconds_since(last_admission_));
  last_admission_ = Clock::now();
  // Every launch makes progress, however tight its limits.
  if (halt_ == Halt::none && step != first_step_)
    halt_ = reason_against(step);
  return halt_ == Halt::none;
}

Halt StopPolicy::reason_against(int step) const {
  if (options_.interrupted && options_.interrupted())
    return Halt::interrupt;
  if (options_.stop_after > 0 && step - first_step_ >= options_.stop_after)
    return Halt::step_limit;
  if (out_of_time(step))
    return Halt::wall_time;
  if (step == opened_at_)
    return Halt::none;
  if (checkpoint_due(step))
    return Halt::checkpoint;
  if (must_consult_ && seconds_since(opened_) > seconds_between_consultations)
    return Halt::consultation;
  return Halt::none;
}

bool StopPolicy::checkpoint_due(int step) const {
  const auto& every = setup_.resolved.checkpoint.every;
  if (every.steps)
    return step % *every.steps == 0;
  if (!every.length || step < 2)
    return false;
  const auto intervals = [&](int index) {
    return std::floor((setup_.positions[index] - setup_.positions[0]) / *every.length + 1e-9);
  };
  return intervals(step - 1) > intervals(step - 2);
}

/// A step that starts now must cross the whole window, and the checkpoint be written, in time.
bool StopPolicy::out_of_time(int step) const {
  const auto& limit = setup_.resolved.checkpoint.wall_time;
  if (!limit)
    return false;
  const int started = step - first_step_;
  const double per_step = seconds_since(first_admission_) / std::max(started, in_flight_);
  const double crossing = std::max(longest_wait_, per_step * in_flight_);
  const double reserve = 2 * crossing + 2 * checkpoint_seconds_ + 0.01 * *limit;
  return seconds_since(launched_) + reserve >= *limit;
}

} // namespace aqwake::run
