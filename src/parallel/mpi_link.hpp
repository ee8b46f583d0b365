#pragma once

#include "world.hpp"

namespace aqwake::parallel {

/// Starts MPI unless it is running, and links the ranks in their order.
World join_mpi_world();

} // namespace aqwake::parallel
