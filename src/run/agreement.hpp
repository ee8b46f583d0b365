#pragma once

#include "solver/slab_link.hpp"

#include <aqwake/simulation.hpp>

#include <exception>
#include <functional>
#include <string>
#include <vector>

/// How the processes of one run deal with errors, so that none waits for ever for another.
namespace aqwake::run {

/// Runs `stage` in every process. An InputError of the last slab, which prints, is thrown by all;
/// any other error ends the job.
void together(solver::SlabLink& link, const std::function<void()>& stage);

/// Prints the error and ends all processes. A process that is alone just returns, to throw it.
void end_job(solver::SlabLink& link, const std::exception& error);

/// Ends the job or throws again, from the handler that caught `error`. A RunError's message gets
/// the warnings that nobody has seen yet, since one of them often names the cause.
[[noreturn]] void fail(solver::SlabLink& link, const std::exception& error,
                       const std::vector<std::string>& unseen_warnings);

/// Every process throws InputError unless all were given the same run.
void require_same_deck(solver::SlabLink& link, const std::string& deck);
void require_same_options(solver::SlabLink& link, const RunOptions& options);

} // namespace aqwake::run
