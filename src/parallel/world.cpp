#include "world.hpp"

#include "mpi_link.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <optional>
#include <string>

namespace aqwake::parallel {
namespace {

thread_local int solitudes = 0;

constexpr const char* to_run_alone = "set AQWAKE_MPI=0 so that each process runs by itself.";

/// The first of these environment variables that is set, or null.
const char* first_set(std::initializer_list<const char*> names) {
  const auto found = std::find_if(names.begin(), names.end(),
                                  [](const char* name) { return std::getenv(name) != nullptr; });
  return found == names.end() ? nullptr : *found;
}

/// Whether the user wants MPI; empty if that is left to the launcher's variables.
std::optional<bool> mpi_switch() {
  const char* text = std::getenv("AQWAKE_MPI");
  std::string value = text != nullptr ? text : "";
  std::transform(value.begin(), value.end(), value.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (value.empty()) {
    return {};
  }
  if (value != "0" && value != "off" && value != "1" && value != "on") {
    throw InputError("AQWAKE_MPI: expected 0 to stay out of MPI or 1 to start it, not \"" + value +
                     "\"");
  }
  return value == "1" || value == "on";
}

} // namespace

Solitude::Solitude() { ++solitudes; }
Solitude::~Solitude() { --solitudes; }

World join_world() {
  const auto wanted = solitudes > 0 ? false : mpi_switch();
  const char* size_variable = first_set(
      {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"});
  // Some launchers tell a process its rank but not the size.
  const bool ranked = first_set({"PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) != nullptr;
  const long tasks = size_variable ? std::strtol(std::getenv(size_variable), nullptr, 10) : 0;
  // Starting MPI takes longer than many runs, so it is left alone when there is one process.
  if (!wanted.value_or(size_variable ? tasks > 1 : ranked)) {
    return {std::make_unique<solver::SlabLink>()};
  }
  const std::string launched =
      tasks > 1 ? "the launcher started " + std::to_string(tasks) + " tasks (" + size_variable + ")"
                : "";
  if constexpr (AQWAKE_WITH_MPI != 0) {
    // Open MPI would abort in its start-up here.
    if (!wanted && !ranked && std::string(size_variable) == "SLURM_STEP_NUM_TASKS") {
      throw InputError(launched + " with no means for MPI to link them. Use srun --mpi=pmix or " +
                       "mpirun, set AQWAKE_MPI=1 if your MPI needs neither, or " + to_run_alone);
    }
    World world = join_mpi_world();
    if (tasks > 1 && world.link->slabs() != tasks) {
      throw InputError(launched + ", but MPI links " + std::to_string(world.link->slabs()) +
                       ". Use the launcher of the MPI that aqwake was built with, or " +
                       to_run_alone);
    }
    return world;
  } else if (tasks > 1) {
    throw InputError(
        launched + ", but this aqwake was built without MPI, so they would overwrite " +
        "each other's files. Start one, build with -DAQWAKE_MPI=ON, or " + to_run_alone);
  }
  return {std::make_unique<solver::SlabLink>()};
}

} // namespace aqwake::parallel
