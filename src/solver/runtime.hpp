#pragma once

#include <optional>
#include <string>

namespace aqwake::solver {

/// Starts Kokkos unless it is running already, and then stops it when the program ends.
/// Zero threads means OMP_NUM_THREADS, or else the cores that this process may use, shared among
/// the `local_ranks` processes on its node. `local_rank` picks one of the node's GPUs, counting on
/// from AQWAKE_GPU. Throws InputError if the build is for GPUs and there is none.
void start_runtime(int threads = 0, int local_rank = 0, int local_ranks = 1);

/// What zero threads means there.
int default_threads(int local_ranks = 1);

/// The free bytes on this process's GPU, or nothing in a build for CPUs and where there is no GPU.
/// It may be called before `start_runtime`.
std::optional<double> device_memory(int local_rank = 0);

/// Zero in a build for CPUs.
int visible_gpus();

/// "OpenMP", "Serial", "Cuda", "HIP", "SYCL" or "Emulated".
std::string back_end();
/// Host threads that run kernels; one on a GPU.
int thread_count();
/// "double" or "mixed".
std::string precision();

} // namespace aqwake::solver
