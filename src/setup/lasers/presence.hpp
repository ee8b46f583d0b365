#pragma once

#include "pulse.hpp"
#include "setup/scene/demands.hpp"

namespace aqwake::setup {

/// Whether any of the run lies between a laser's start and its end.
bool is_in_run(const input::LaserConfig& laser, const input::PropagationConfig& run);

/// Makes steps land on its start and its end, and has `rule` limit them only between the two.
void demand_steps(const Pulse& pulse, StepRule rule, const input::Config& config, Demands& demands);

/// Where a pulse is. Each range includes its last.
struct Presence {
  int first_plane = 0, last_plane = 0;
  int first_sweep = 0, last_sweep = 0; ///< that those planes are made from
};

/// Also marks the planes on which its light comes or goes, of a problem that has all its steps.
Presence place_in_run(const Pulse& pulse, state::Problem& problem);

/// Makes a sweep quasistatic, like the run's first. Where light comes or goes, ∂s would take the
/// jump for a change of the wake, which would then ring. Returns the solver's steps, or null if
/// that sweep is the first or is none.
std::vector<state::Step>* begin_anew(int sweep, const input::Config& config,
                                     state::Problem& problem);

} // namespace aqwake::setup
