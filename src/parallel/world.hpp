#pragma once

#include "solver/slab_link.hpp"

#include <memory>

namespace aqwake::parallel {

/// This process's place among those that were started together.
struct World {
  std::unique_ptr<solver::SlabLink> link;
  int local_rank = 0; ///< among the processes on this node
  int local_ranks = 1;
};

/// Under an MPI launcher, starts MPI unless it is running and links the ranks; MPI then stops when
/// the program ends. Otherwise the process is alone and MPI is left untouched. A build without MPI
/// throws InputError under a launcher with several ranks, which would overwrite each other's files.
World join_world();

} // namespace aqwake::parallel
