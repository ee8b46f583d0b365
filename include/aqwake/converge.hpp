#pragma once

#include "simulation.hpp"

#include <string>
#include <vector>

namespace aqwake {

/// What one refinement does to one result.
struct Effect {
  std::string result; ///< as in "axis_ez_GVm" or "beam_witness.energy_spread"
  double base = 0, refined = 0;
  double change = 0; ///< relative, not negative
};

struct Refinement {
  std::string name;                   ///< "dxi", "dx", "ds", "jets" or "particles"
  std::vector<std::string> overrides; ///< `KEY=VALUE`, as `Deck::set` takes them
  std::string skipped;                ///< why it was not run; empty if it was
  std::vector<Effect> effects;        ///< the same results for each refinement that was run
};

struct ConvergenceReport {
  RunResult::Status status = RunResult::Status::done;
  std::vector<Refinement> refinements;
  std::string refine_first; ///< the name of the refinement with the largest effect, if any has one
  std::string text;         ///< the table and the advice
  std::vector<std::string> warnings; ///< of the deck as it is
};

/// Runs the deck as it is, then with Δξ, Δx, Δs, the jets and the beam particles refined twofold in
/// turn. Each run gets a folder within `options.folder`, beside `converge.csv`, and the options
/// apply to each. A study that stops has no effects yet; `options.resume` continues it. Under MPI
/// only the main process learns the effects. Throws as `Simulation::run` does.
ConvergenceReport converge(const Deck& deck, const RunOptions& options);

} // namespace aqwake
