#pragma once

#include <string>

namespace aqwake::solver {

/// Starts Kokkos unless it is running already, and then stops it when the program ends.
/// Zero threads means OMP_NUM_THREADS, or else the cores that this process may use, shared among
/// the `local_ranks` processes on its node. `local_rank` picks one of the node's GPUs.
void start_runtime(int threads = 0, int local_rank = 0, int local_ranks = 1);

/// "OpenMP", "Serial", "Cuda" or "HIP".
std::string back_end();
/// Host threads that run kernels; one on a GPU.
int thread_count();
/// "double" or "mixed".
std::string precision();

} // namespace aqwake::solver
