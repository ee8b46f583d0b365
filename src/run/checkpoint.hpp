#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "io/hdf5/checkpoint_file.hpp"
#include "solver/solver.hpp"

#include <filesystem>
#include <string>

namespace aqwake::run {

/// Replaces the checkpoint at `path`. Every slab calls it; all but the last pass no `diagnostics`.
void write_checkpoint(const std::filesystem::path& path, const state::Problem& problem,
                      const std::string& deck, solver::Solver& solver,
                      diagnostics::Diagnostic* diagnostics);

/// Puts the solver where it was. Throws InputError if the checkpoint is of another deck, or if a
/// file that the deck reads has changed since.
void restore_solver(const io::CheckpointReader& checkpoint, const std::filesystem::path& path,
                    const state::Problem& problem, const std::string& deck, solver::Solver& solver);

} // namespace aqwake::run
