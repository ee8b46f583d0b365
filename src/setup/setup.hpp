#pragma once

#include "input/deck/config.hpp"
#include "state/problem.hpp"

#include <optional>
#include <string>
#include <vector>

/// From a checked deck in SI to a problem in plasma units.
namespace aqwake::setup {

/// Bytes that this process can still take: the least of the free memory, its cgroup's
/// allowance and its own limits (`ulimit -v` and `-d`). Infinite where the system does not tell.
double available_memory();

/// What the run may use. It decides whether a deck is refused, never what the results are.
struct Resources {
  double memory = available_memory();       ///< bytes that this process may take on the host
  std::optional<double> device_memory = {}; ///< and on its GPU, if it has one
  int lanes = 8;                            ///< steps under way at once, if there is room for them
  int rank = 0, ranks = 1;                  ///< this process, among those that share the run
  int threads = 1;
};

/// What one process needs, in bytes.
struct MemoryNeed {
  double host = 0, device = 0;
  int most_lanes = 1;           ///< that there is room for
  bool streams_history = false; ///< it does not fit the GPU, and stays on the host
};

/// What `aqwake check` reports beyond the problem itself, in SI.
struct Advice {
  struct Line {
    std::string label, text;
  };

  double peak_density = 0; ///< on the run's path; zero in vacuum
  double wake_radius = 0;
  double dx = 0, dy = 0, dxi = 0; ///< the cells that would be chosen if the deck gave none
  /// The longest fixed step that suits the whole run, and what sets it. Empty if nothing does.
  std::optional<double> ds;
  std::string ds_reason;
  std::string most_steps_reason; ///< what asks for the most automatic steps
  std::vector<Line> lines;       ///< from the physics modules
  MemoryNeed memory;
  double steps = 1, outputs = 1; ///< in an outlined run, about
  double seconds = 0;            ///< of one core
  double unshared_seconds = 0;   ///< the part that more threads do not shorten
  std::string seconds_reason;
  int threads = 1;        ///< of all processes, as far as the steps can use them
  double ramp_number = 0; ///< the largest ℓ·ζ·|dk_p/ds|, which AQSA needs to be small
  bool in_range = true;   ///< whether AQSA can be trusted here
};

struct Setup {
  state::Problem problem;
  /// The deck with every choice filled in. Setting it up again gives the same problem, bit for
  /// bit. Steps that are chosen automatically stay so.
  input::Config resolved;
  /// The deck's own warnings, then those of the set-up.
  std::vector<std::string> warnings;
  /// As in input::Config.
  std::vector<std::array<std::string, 2>> doubts;
  std::vector<std::string> forecasts;
  /// Each step's s in metres. Those of outputs are exactly as the deck gives them.
  std::vector<double> positions;
  Advice advice;
  bool outlined = false; ///< the problem lacks most of its steps, and cannot be run
};

/// Whether the steps are built even if they are very many. A check has no need of them.
enum class Extent { whole, outline };

/// Throws InputError.
Setup set_up(const input::Config& deck, const Resources& resources = {},
             Extent extent = Extent::whole);

/// The report of `aqwake check`, without the warnings.
std::string check_text(const Setup& setup, const std::vector<Advice::Line>& more = {});

} // namespace aqwake::setup
