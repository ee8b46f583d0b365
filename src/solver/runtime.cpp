#include "runtime.hpp"

#include "solver/launch/launcher.hpp"

#include <algorithm>
#include <cstdlib>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

namespace aqwake::solver {
namespace {

int default_threads(int local_ranks) {
  if (const char* asked = std::getenv("OMP_NUM_THREADS"); asked != nullptr) {
    const long threads = std::strtol(asked, nullptr, 10);
    if (threads > 0) {
      return static_cast<int>(threads);
    }
  }
  const int machine = static_cast<int>(std::thread::hardware_concurrency());
  int allowed = machine;
#if defined(__linux__)
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) {
    allowed = CPU_COUNT(&cores);
  }
#endif
  return std::max(std::min(allowed, machine / local_ranks), 1);
}

} // namespace

void start_runtime(int threads, int local_rank, int local_ranks) {
  if (Kokkos::is_initialized()) {
    return;
  }
  threads = threads > 0 ? threads : default_threads(local_ranks);
#if KOKKOS_VERSION >= 30700
  // It reads the local rank from the launcher's environment itself.
  static_cast<void>(local_rank);
  Kokkos::initialize(Kokkos::InitializationSettings()
                         .set_num_threads(threads)
                         .set_map_device_id_by("mpi_rank")
                         .set_disable_warnings(true));
#else
  Kokkos::InitArguments arguments;
  arguments.num_threads = threads;
  arguments.disable_warnings = true;
  if constexpr (!on_host) {
    int devices = 1;
#if defined(KOKKOS_ENABLE_CUDA)
    cudaGetDeviceCount(&devices);
#elif defined(KOKKOS_ENABLE_HIP)
    static_cast<void>(hipGetDeviceCount(&devices));
#endif
    arguments.device_id = local_rank % std::max(devices, 1);
  }
  Kokkos::initialize(arguments);
#endif
  std::atexit([] { Kokkos::finalize(); });
}

std::string back_end() { return kernels::Space::name(); }

int thread_count() { return on_host ? kernels::Space().concurrency() : 1; }

std::string precision() { return std::is_same_v<kernels::JetReal, float> ? "mixed" : "double"; }

} // namespace aqwake::solver
