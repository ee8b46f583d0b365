#include "agreement.hpp"

#include "parallel/world.hpp"

#include <aqwake/error.hpp>
#include <aqwake/processes.hpp>

#include <cstdio>
#include <optional>

namespace aqwake::run {
namespace {

void require_same(solver::SlabLink& link, const std::string& text, const std::string& what) {
  // 52 bits, which a double holds exactly.
  const auto hash = static_cast<double>(std::hash<std::string>{}(text) % (1ULL << 52));
  const double highest = link.maximum(hash), lowest = -link.maximum(-hash);
  if (highest != lowest)
    throw InputError("the " + std::to_string(link.slabs()) +
                     " MPI processes would share one run, "
                     "but they were given different " +
                     what +
                     ". Give all the same, or set "
                     "AQWAKE_MPI=0 so that each runs by itself.");
}

} // namespace

void together(solver::SlabLink& link, const std::function<void()>& stage) {
  std::optional<InputError> refusal;
  try {
    stage();
  } catch (const InputError& error) {
    refusal = error;
  } catch (const std::exception& error) {
    end_job(link, error);
    throw;
  }
  if (link.maximum(refusal && link.last() ? 1 : 0) > 0)
    throw refusal.value_or(InputError("the main process refused the input"));
  // One of those that failed speaks, while the others wait and touch nothing.
  const double speaker = link.maximum(refusal ? link.slab() : -1);
  if (speaker < 0)
    return;
  if (refusal && speaker == link.slab())
    end_job(link, *refusal);
  link.maximum(0);
}

void end_job(solver::SlabLink& link, const std::exception& error) {
  if (link.slabs() == 1)
    return;
  std::fprintf(stderr, "error on rank %d: %s\n", link.slab(), error.what());
  link.abort(dynamic_cast<const InputError*>(&error) ? 2 : 3);
}

void fail(solver::SlabLink& link, const std::exception& error,
          const std::vector<std::string>& unseen_warnings) {
  if (dynamic_cast<const RunError*>(&error) == nullptr) {
    end_job(link, error);
    throw;
  }
  std::string message = error.what();
  for (const std::string& warning : unseen_warnings)
    message += "\nwarning: " + warning;
  end_job(link, RunError(message));
  throw RunError(message);
}

void require_same_deck(solver::SlabLink& link, const std::string& deck) {
  require_same(link, deck, "decks, overrides or input files");
}

void require_same_options(solver::SlabLink& link, const RunOptions& options) {
  std::error_code reported_when_written;
  const auto absolute = std::filesystem::absolute(options.folder, reported_when_written);
  const auto folder = std::filesystem::weakly_canonical(absolute, reported_when_written) / "";
  require_same(link, folder.string(), "output folders");
  require_same(link,
               std::to_string(options.stop_after) + (options.resume ? " resume" : "") +
                   (options.overwrite ? " overwrite" : ""),
               "options to resume, overwrite or stop");
}

} // namespace aqwake::run

namespace aqwake {

bool is_main_process() { return parallel::join_world().link->last(); }

void on_this_process(const std::function<void()>& work) {
  const parallel::Solitude alone;
  work();
}

void on_all_processes(const std::function<void()>& read_input) {
  run::together(*parallel::join_world().link, read_input);
}

} // namespace aqwake
