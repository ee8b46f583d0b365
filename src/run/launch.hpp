#pragma once

#include "diagnostics/common/console.hpp"
#include "diagnostics/recorder.hpp"
#include "diagnostics/reducer.hpp"
#include "diagnostics/summary.hpp"
#include "output_folder.hpp"
#include "parallel/world.hpp"
#include "stop_policy.hpp"

#include <optional>

namespace aqwake::run {

/// One process's part in running a simulation from its beginning or a checkpoint to its end or the
/// next stop.
class Launch {
public:
  /// `deck` is the text of `input.toml`, and `setup_seconds` the time already spent on `setup`.
  Launch(const setup::Setup& setup, const std::string& deck, const RunOptions& options,
         double setup_seconds);

  RunResult run();

private:
  Start inspect_folder();
  RunResult confirm_finished();
  void prepare(Start start);
  void announce();
  Halt advance();
  void checkpoint();
  RunResult conclude(Halt halt);
  void record_failure(const std::exception& error);
  void write_summary();
  std::vector<std::string> warnings() const;

  int steps() const { return static_cast<int>(setup_.problem.steps.size()); }

  const setup::Setup& setup_;
  const std::string& deck_;
  const RunOptions& options_;
  Clock::time_point launched_;
  parallel::World world_;
  solver::SlabLink& link_;
  diagnostics::Console console_;
  diagnostics::Reducer reducer_;
  diagnostics::Summary summary_;
  std::optional<solver::Solver> solver_;
  std::optional<StopPolicy> stop_policy_;
  // On the last slab only.
  std::optional<OutputFolder> folder_;
  std::optional<diagnostics::Recorder> recorder_;
  std::optional<std::string> missing_snapshots_;
};

} // namespace aqwake::run
