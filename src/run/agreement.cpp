#include "agreement.hpp"

#include "parallel/world.hpp"

#include <aqwake/error.hpp>
#include <aqwake/processes.hpp>

#include <cstdio>
#include <optional>

namespace aqwake::run {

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

} // namespace aqwake::run

namespace aqwake {

bool is_main_process() { return parallel::join_world().link->last(); }

void on_all_processes(const std::function<void()>& read_input) {
  run::together(*parallel::join_world().link, read_input);
}

} // namespace aqwake
