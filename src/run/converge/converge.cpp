#include <aqwake/converge.hpp>

#include "convergence_table.hpp"
#include "diagnostics/common/console.hpp"
#include "io/files/atomic_file.hpp"
#include "main_results.hpp"
#include "refinements.hpp"
#include "run/resources.hpp"

#include <aqwake/processes.hpp>

#include <fmt/format.h>

#include <optional>
#include <utility>

namespace aqwake {

namespace {

namespace fs = std::filesystem;
using Status = RunResult::Status;

constexpr const char* base_folder = "base";
constexpr const char* table_file = "converge.csv";

struct Study {
  Deck base;
  std::vector<run::PlannedRun> runs;
  run::ResultTables tables;
};

/// So that the refusal does not come hours into the study.
void protect_earlier_study(const Study& study, const RunOptions& options) {
  if (options.folder.empty())
    throw InputError("the output folder's name is empty; \".\" is the current folder");
  if (options.overwrite || options.resume)
    return;
  std::vector<std::string> names{table_file, base_folder};
  for (const auto& planned : study.runs)
    names.push_back(planned.refinement.name);
  std::error_code counts_as_absent;
  for (const auto& name : names)
    if (fs::exists(options.folder / name, counts_as_absent))
      throw InputError(options.folder.string() + ": holds earlier results (" + name +
                       "); choose another folder with -o, replace them with --overwrite, or "
                       "continue them with --resume");
}

Study plan_study(const Deck& deck, const RunOptions& options) {
  std::optional<Study> study;
  const auto world = parallel::join_world();
  on_all_processes([&] {
    const auto setup = setup::set_up(input::read_config(deck), run::resources_of(world));
    study = Study{run::base_deck(deck, setup), run::plan_refinements(setup),
                  run::ResultTables(setup.problem)};
    if (world.link->last())
      protect_earlier_study(*study, options);
  });
  return *study;
}

/// A deck that cannot be refined, as for want of memory, is skipped with the reason.
Status run_refined(run::PlannedRun& planned, RunOptions options, diagnostics::Console& console) {
  Refinement& refinement = planned.refinement;
  std::optional<Simulation> simulation;
  try {
    simulation.emplace(planned.deck);
  } catch (const InputError& error) {
    const std::string message = error.what(); // its line is that of a deck the user never saw
    refinement.skipped = message.substr(message.find(' ') + 1);
    return Status::done;
  }
  console.line("Refining " + refinement.name);
  options.folder /= refinement.name;
  // The warnings would repeat those of the base run.
  if (std::exchange(options.verbose, false))
    options.on_step = [&console, callback = options.on_step](const StepInfo& step) {
      if (console.is_terminal())
        console.status(fmt::format("step {} of {}", step.index + 1, step.steps));
      return !callback || callback(step);
    };
  try {
    const RunResult result = simulation->run(options);
    if (result.status == Status::stopped)
      console.line("Stopped: " + result.reason + "; continue with --resume");
    return result.status;
  } catch (const RunError& error) {
    throw RunError("with " + refinement.name + " refined: " + error.what());
  }
}

} // namespace

ConvergenceReport converge(const Deck& deck, const RunOptions& options) {
  Study study = plan_study(deck, options);
  const bool main = is_main_process();
  RunOptions base_options = options;
  base_options.folder /= base_folder;
  const RunResult base = Simulation(study.base).run(base_options);
  std::error_code reported_when_written;
  if (main)
    fs::remove(options.folder / table_file, reported_when_written);

  ConvergenceReport report;
  report.status = base.status;
  report.warnings = base.warnings;
  diagnostics::Console console(options.verbose && main);
  for (auto& planned : study.runs) {
    if (report.status == Status::done && planned.refinement.skipped.empty())
      report.status = run_refined(planned, options, console);
    report.refinements.push_back(planned.refinement);
  }
  if (report.status != Status::done || !main)
    return report;

  const run::MainResults results(base_options.folder, study.tables);
  for (auto& refinement : report.refinements)
    if (refinement.skipped.empty())
      refinement.effects = results.effects_of({options.folder / refinement.name, study.tables});
  run::judge_refinements(report);
  io::write_file(options.folder / table_file, run::convergence_csv(report));
  console.line("The runs and " + std::string(table_file) + " are in " + options.folder.string() +
               '\n');
  return report;
}

} // namespace aqwake
