#include "world.hpp"

#include "mpi_link.hpp"

#include <aqwake/error.hpp>

#include <cstdlib>
#include <string>

namespace aqwake::parallel {
namespace {

/// How many processes a launcher started with this one. Starting MPI takes longer than many runs,
/// so it is left alone when there is one.
long launched_ranks() {
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(name); value != nullptr) {
      return std::strtol(value, nullptr, 10);
    }
  }
  // These launchers tell a process its rank but not the size.
  for (const char* name : {"PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (std::getenv(name) != nullptr) {
      return -1;
    }
  }
  return 1;
}

} // namespace

World join_world() {
  const long ranks = launched_ranks();
  if constexpr (AQWAKE_WITH_MPI != 0) {
    if (ranks != 1) {
      return join_mpi_world();
    }
  } else if (ranks > 1) {
    throw InputError("this aqwake was built without MPI, so its " + std::to_string(ranks) +
                     " processes would overwrite each other's files. Start one process, or build "
                     "with -DAQWAKE_MPI=ON.");
  }
  return {std::make_unique<solver::SlabLink>()};
}

} // namespace aqwake::parallel
