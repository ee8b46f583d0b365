#pragma once

#include "input/deck/config.hpp"
#include "state/problem.hpp"

#include <optional>
#include <string>
#include <vector>

/// From a checked deck in SI to a problem in plasma units.
namespace aqwake::setup {

/// Bytes that this process can still take: the least of the free memory and its cgroup's
/// allowance. Infinite where the system does not tell.
double available_memory();

/// What the run may use. It decides whether a deck is refused, never what the results are.
struct Resources {
  double memory = available_memory(); ///< bytes, summed over the nodes of an MPI run
  int lanes = 8;                      ///< steps under way at once
};

/// What `aqwake check` reports beyond the problem itself, in SI.
struct Advice {
  double peak_density = 0; ///< on the run's path; zero in vacuum
  double wake_radius = 0;
  double dx = 0, dxi = 0; ///< the cells that would be chosen if the deck gave none
  /// The longest fixed step that suits the whole run, and what sets it. Empty if nothing does.
  std::optional<double> ds;
  std::string ds_reason;
  std::vector<double> envelope_a0; ///< of each envelope laser, at its vacuum focus
  double memory = 0;               ///< bytes
  double ramp_number = 0;          ///< the largest ℓ·ζ·|dk_p/ds|, which AQSA needs to be small
  bool in_range = true;            ///< whether AQSA can be trusted here
};

struct Setup {
  state::Problem problem;
  /// The deck with every choice filled in. Setting it up again gives the same problem, bit for
  /// bit. Steps that are chosen automatically stay so.
  input::Config resolved;
  /// The deck's own warnings, then those of the set-up.
  std::vector<std::string> warnings;
  /// Each step's s in metres. Those of outputs are exactly as the deck gives them.
  std::vector<double> positions;
  Advice advice;
};

/// Throws InputError.
Setup set_up(const input::Config& deck, const Resources& resources = {});

/// The report of `aqwake check`, without the warnings.
std::string check_text(const Setup& setup);

} // namespace aqwake::setup
