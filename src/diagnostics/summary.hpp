#pragma once

#include "diagnostics/measures/energy_transfer.hpp"
#include "diagnostics/trust/verdict.hpp"
#include "solver/solver.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// How a launch went. Its times are wall seconds of this launch alone.
struct Summary {
  enum class Status { done, stopped, failed };

  Status status = Status::done;
  std::string reason; ///< why it stopped or failed
  int first_step = 0; ///< not zero after a resume
  int steps = 0;      ///< complete, those of earlier launches included

  std::string back_end, precision;
  int lanes = 1, threads = 1, ranks = 1;
  double layer_bytes = 0; ///< see Solver::layer_bytes

  double seconds = 0;
  double setup_seconds = 0, solver_seconds = 0, output_seconds = 0, checkpoint_seconds = 0;
  solver::PhaseTimes phases;
  double peak_memory = 0; ///< bytes, of the largest process
  std::vector<std::string> warnings;
  Verdict verdict;
  std::optional<EnergyTransfer::Totals> transfer;
};

void write_summary(const std::filesystem::path& folder, const state::Problem& problem,
                   const Summary& summary);

/// The warnings of the run in `folder`, if its summary says that it is done.
std::optional<std::vector<std::string>>
warnings_of_finished_run(const std::filesystem::path& folder);

/// That of the summary in `folder`, if it has one.
std::optional<Verdict> stored_verdict(const std::filesystem::path& folder);

/// The most bytes that this process has held.
double peak_memory();

} // namespace aqwake::diagnostics
