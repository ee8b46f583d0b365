#include "launch.hpp"

#include "agreement.hpp"
#include "checkpoint.hpp"
#include "diagnostics/common/output_names.hpp"
#include "resources.hpp"
#include "step_callback.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::run {

namespace {

using Status = diagnostics::Summary::Status;

template <class Enum>
Enum highest_of_all(solver::SlabLink& link, Enum value) {
  return static_cast<Enum>(static_cast<int>(link.maximum(static_cast<int>(value))));
}

std::string counted(int count, const char* thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

} // namespace

Launch::Launch(const setup::Setup& setup, const std::string& deck, const RunOptions& options,
               double setup_seconds)
    : setup_(setup), deck_(deck), options_(options),
      launched_(Clock::now() - std::chrono::duration_cast<Clock::duration>(
                                   std::chrono::duration<double>(setup_seconds))),
      world_(parallel::join_world()), link_(*world_.link),
      console_(options.verbose && link_.last()), reducer_(setup.problem, setup.resolved) {}

RunResult Launch::run() {
  const Start start = inspect_folder();
  if (start == Start::already_done)
    return confirm_finished();
  prepare(start);
  announce();
  try {
    return conclude(advance());
  } catch (const std::exception& error) {
    record_failure(error);
    fail(link_, error, options_.verbose ? std::vector<std::string>{} : warnings());
  }
}

Start Launch::inspect_folder() {
  Start start = Start::afresh;
  together(link_, [&] {
    if (!link_.last())
      return;
    folder_.emplace(options_.folder, setup_.resolved, deck_);
    start = folder_->decide(options_.resume, options_.overwrite);
  });
  return highest_of_all(link_, start);
}

RunResult Launch::confirm_finished() {
  RunResult result;
  result.steps = steps();
  if (folder_) {
    folder_->tidy();
    result.warnings = diagnostics::warnings_of_finished_run(options_.folder).value();
  }
  console_.line("The run in " + options_.folder.string() + " is complete; there is nothing to do.");
  if (const auto verdict = diagnostics::stored_verdict(options_.folder))
    console_.line(verdict->text());
  return result;
}

void Launch::prepare(Start start) {
  const auto& problem = setup_.problem;
  const auto path = options_.folder / diagnostics::names::checkpoint;
  solver::Tuning tuning;
  std::optional<io::CheckpointReader> saved;
  together(link_, [&] {
    tuning = tuning_from_environment();
    tuning.streams_history |= setup_.advice.memory.streams_history;
    tuning.most_lanes = setup_.advice.memory.most_lanes;
    solver::start_runtime(options_.threads, world_.local_rank, world_.local_ranks);
    if (start == Start::from_checkpoint)
      saved.emplace(path);
  });
  claim_room(setup_);
  together(link_, [&] { solver_.emplace(problem, link_, tuning, &reducer_); });
  if (saved)
    together(link_, [&] { restore_solver(*saved, path, problem, deck_, *solver_); });

  const int first_step = solver_->next_step();
  stop_policy_.emplace(setup_, options_, launched_, first_step, solver_->lanes() * link_.slabs(),
                       link_.slabs() > 1);
  summary_.first_step = first_step;

  // Only now, with nothing left to refuse, does the folder change.
  together(link_, [&] {
    if (!folder_)
      return;
    if (!saved)
      folder_->begin_afresh();
    recorder_.emplace(diagnostics::Context{problem, setup_.resolved, options_.folder,
                                           saved ? &*saved : nullptr, first_step, setup_.doubts},
                      console_, solver_->lanes());
    if (saved)
      folder_->begin_at(first_step);
    missing_snapshots_ = folder_->missing_snapshots(problem, first_step);
    if (options_.on_step)
      recorder_->add(std::make_unique<StepCallback>(setup_, options_, *stop_policy_));
  });
  summary_.setup_seconds = seconds_since(launched_);
}

void Launch::announce() {
  summary_.back_end = solver::back_end();
  summary_.precision = solver::precision();
  summary_.threads = solver::thread_count();
  summary_.lanes = solver_->lanes();
  summary_.layer_bytes = solver_->layer_bytes();
  summary_.ranks = link_.slabs();
  for (const auto& warning : setup_.warnings)
    console_.warning(warning);
  if (missing_snapshots_)
    console_.warning(*missing_snapshots_);
  const auto& grid = setup_.problem.grid;
  console_.line(fmt::format("{} on {} nodes by {} layers; {}, {}{}", counted(steps(), "step"),
                            grid.nodes(), grid.layers(), summary_.back_end,
                            counted(summary_.threads, "thread"),
                            summary_.ranks > 1 ? ", " + counted(summary_.ranks, "rank") : ""));
  for (const auto& forecast : setup_.forecasts)
    console_.line("Expected: " + forecast);
  if (summary_.first_step > 0)
    console_.line(fmt::format("Resuming after step {}", summary_.first_step));
}

Halt Launch::advance() {
  solver::Observer nobody;
  solver::Observer& observer = recorder_ ? *recorder_ : nobody;
  while (solver_->next_step() < steps()) {
    stop_policy_->open(solver_->next_step());
    const auto started = Clock::now();
    solver_->advance(observer, [this](int step) { return stop_policy_->may_start(step); });
    summary_.solver_seconds += seconds_since(started);
    if (solver_->next_step() == steps())
      break;
    const Halt halt = highest_of_all(link_, stop_policy_->halt());
    if (halt >= Halt::checkpoint)
      checkpoint();
    if (halt > Halt::checkpoint)
      return halt;
  }
  return Halt::none;
}

void Launch::checkpoint() {
  const auto started = Clock::now();
  write_checkpoint(options_.folder / diagnostics::names::checkpoint, setup_.problem, deck_,
                   *solver_, recorder_ ? &*recorder_ : nullptr);
  const double seconds = link_.maximum(seconds_since(started));
  stop_policy_->checkpoint_took(seconds);
  summary_.checkpoint_seconds += seconds;
}

RunResult Launch::conclude(Halt halt) {
  const bool done = halt == Halt::none;
  summary_.status = done ? Status::done : Status::stopped;
  summary_.reason = describe(halt);
  summary_.peak_memory = link_.maximum(diagnostics::peak_memory());
  if (recorder_) {
    const auto started = Clock::now();
    recorder_->finish();
    summary_.output_seconds = seconds_since(started);
    write_summary();
    if (done)
      folder_->tidy();
  }
  link_.maximum(0); // no process returns before the files are complete

  const auto folder = options_.folder.string();
  console_.line(done ? fmt::format("Done in {}. The results are in {}",
                                   diagnostics::describe_seconds(summary_.seconds), folder)
                     : fmt::format("Stopped after step {} of {}: {}. The checkpoint is in {}; "
                                   "continue with --resume",
                                   solver_->next_step(), steps(), summary_.reason, folder));
  if (recorder_)
    console_.line(recorder_->verdict().text());
  return {done ? RunResult::Status::done : RunResult::Status::stopped, summary_.reason,
          solver_->next_step(), warnings()};
}

void Launch::record_failure(const std::exception& error) {
  if (!recorder_)
    return;
  summary_.status = Status::failed;
  summary_.reason = error.what();
  recorder_->mark_failed();
  console_.line(recorder_->verdict().text());
  // On a full disk these fail too, and the first error is the one to report.
  try {
    recorder_->finish();
  } catch (const RunError& second) {
    if (summary_.reason != second.what())
      console_.warning(second.what());
  }
  try {
    write_summary();
  } catch (const RunError& second) {
    console_.warning(second.what());
  }
}

void Launch::write_summary() {
  diagnostics::Summary summary = summary_;
  summary.steps = recorder_->steps_done();
  summary.phases = solver_->times();
  summary.solver_seconds = std::max(0.0, summary.solver_seconds - summary.phases.observers);
  summary.output_seconds += summary.phases.observers;
  summary.peak_memory = std::max(summary.peak_memory, diagnostics::peak_memory());
  summary.warnings = warnings();
  summary.verdict = recorder_->verdict();
  summary.transfer = recorder_->transfer();
  summary.seconds = summary_.seconds = seconds_since(launched_);
  diagnostics::write_summary(options_.folder, setup_.problem, summary);
}

std::vector<std::string> Launch::warnings() const {
  auto all = setup_.warnings;
  if (missing_snapshots_)
    all.push_back(*missing_snapshots_);
  if (recorder_)
    all.insert(all.end(), recorder_->warnings().begin(), recorder_->warnings().end());
  return all;
}

} // namespace aqwake::run
