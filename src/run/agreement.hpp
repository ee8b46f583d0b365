#pragma once

#include "solver/slab_link.hpp"

#include <exception>
#include <functional>

/// How the processes of one run deal with errors, so that none waits for ever for another.
namespace aqwake::run {

/// Runs `stage` in every process. An InputError of the last slab, which prints, is thrown by all;
/// any other error ends the job.
void together(solver::SlabLink& link, const std::function<void()>& stage);

/// Prints the error and ends all processes. A process that is alone just returns, to throw it.
void end_job(solver::SlabLink& link, const std::exception& error);

} // namespace aqwake::run
