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
/// the program ends. Otherwise, or with AQWAKE_MPI=0, the process is alone and MPI is left
/// untouched. Throws InputError if a launcher started several processes that MPI cannot link, since
/// each would do the whole run and overwrite the others' files.
World join_world();

/// While one exists, `join_world` leaves its thread alone.
class Solitude {
public:
  Solitude();
  ~Solitude();
  Solitude(const Solitude&) = delete;
  Solitude& operator=(const Solitude&) = delete;
};

} // namespace aqwake::parallel
