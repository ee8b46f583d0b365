#pragma once

#include "deck.hpp"
#include "error.hpp"

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace aqwake {

/// A completed step, in SI.
struct StepInfo {
  int index = 0;
  int steps = 0; ///< in the whole run
  double s = 0;
  double density = 0; ///< of the undisturbed plasma on the axis
  double dxi = 0;
  std::vector<double> axis_ez; ///< element n lies at ξ = −n·dxi
};

struct RunOptions {
  std::filesystem::path folder = "results";
  /// Zero means OMP_NUM_THREADS, or else all cores. A process keeps the count of its first run.
  int threads = 0;
  /// Continues from the folder's checkpoint, or starts from the beginning if there is none.
  bool resume = false;
  /// Replaces earlier results, unless `resume` can continue them.
  bool overwrite = false;
  /// If positive, stops with a checkpoint after so many steps.
  int stop_after = 0;
  /// Prints progress to the standard output and warnings to the standard error.
  bool verbose = false;

  /// Called after each step, on the calling thread of the main process. Returning false stops the
  /// run with a checkpoint, once the steps already under way are complete and reported.
  std::function<bool(const StepInfo&)> on_step;
  /// Asked before each step starts; true stops the run likewise. It suits a signal handler's flag.
  std::function<bool()> interrupted;
};

struct RunResult {
  enum class Status { done, stopped };

  Status status = Status::done;
  std::string reason; ///< why it stopped
  int steps = 0;      ///< complete, those before a resume included
  std::vector<std::string> warnings;
};

struct CheckReport {
  std::string text; ///< k_p, advice on the resolution, steps, memory, the range of AQSA
  int steps = 0;
  std::vector<std::string> warnings;
};

/// A checked deck, ready to run any number of times. A process runs one simulation at a time.
/// Under an MPI launcher, all processes make the same calls; another deck or folder is refused.
class Simulation {
public:
  /// Checks the deck, reads its files and loads its beams. Throws InputError.
  explicit Simulation(const Deck& deck);
  ~Simulation();
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;

  CheckReport check() const;

  /// Throws InputError before any earlier result is lost, and RunError if the run cannot go on.
  /// Unless the run was verbose, that error's message ends with the warnings so far.
  /// Under MPI a process that fails prints its message and ends them all.
  RunResult run(const RunOptions& options) const;

private:
  struct Plan;
  std::unique_ptr<Plan> plan_;
};

} // namespace aqwake
