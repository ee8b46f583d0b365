#pragma once

#include "simulation.hpp"

#include <cstddef>
#include <future>

namespace aqwake {

/// One run of an ensemble. On a GPU its callbacks are called on a thread of its own.
struct Member {
  Deck deck;
  RunOptions options;
};

/// Runs every member, and calls `ended` for one at a time with its index and its outcome. The
/// outcome's `get` returns what `Simulation::run` would, or throws what it would. A member whose
/// `interrupted` is true when its turn comes is stopped, and leaves no files.
///
/// On a GPU at most `at_once` members run together and share their launches; zero chooses. On a CPU
/// they run in turn. Under an MPI launcher each process takes a share, and hears only of that.
/// If `ended` throws, no further member starts, and this throws the same once the others have
/// ended.
void run_ensemble(const std::vector<Member>& members,
                  const std::function<void(std::size_t, std::future<RunResult>)>& ended,
                  int at_once = 0);

} // namespace aqwake
