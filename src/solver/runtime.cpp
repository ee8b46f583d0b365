#include "runtime.hpp"

#include "kernels/core/quad.hpp"
#include "solver/device/shared_gpu.hpp"

#include <aqwake/error.hpp>

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

namespace aqwake::solver {
namespace {

using Space = Kokkos::DefaultExecutionSpace;
constexpr bool on_host =
    Kokkos::SpaceAccessibility<Kokkos::HostSpace, Space::memory_space>::accessible;

// Kokkos 3.4 tells nothing of the GPUs, and later ones end the program if there is none.
#if defined(KOKKOS_ENABLE_CUDA)
int gpu_count() {
  int count = 0;
  return cudaGetDeviceCount(&count) == cudaSuccess ? count : 0;
}

std::optional<double> free_memory(int gpu) {
  std::size_t free = 0, total = 0;
  const bool known =
      cudaSetDevice(gpu) == cudaSuccess && cudaMemGetInfo(&free, &total) == cudaSuccess;
  return known ? std::optional(static_cast<double>(free)) : std::nullopt;
}
#elif defined(KOKKOS_ENABLE_HIP)
int gpu_count() {
  int count = 0;
  return hipGetDeviceCount(&count) == hipSuccess ? count : 0;
}

std::optional<double> free_memory(int gpu) {
  std::size_t free = 0, total = 0;
  const bool known = hipSetDevice(gpu) == hipSuccess && hipMemGetInfo(&free, &total) == hipSuccess;
  return known ? std::optional(static_cast<double>(free)) : std::nullopt;
}
#elif defined(KOKKOS_ENABLE_SYCL)
auto gpus() { return sycl::device::get_devices(sycl::info::device_type::gpu); }

int gpu_count() { return static_cast<int>(gpus().size()); }

/// SYCL tells only the whole size.
std::optional<double> free_memory(int gpu) {
  return static_cast<double>(gpus()[gpu].get_info<sycl::info::device::global_mem_size>());
}
#else
int gpu_count() { return 0; }

std::optional<double> free_memory(int) { return std::nullopt; }
#endif

/// The GPU on which Kokkos was started here.
std::optional<int> started_gpu;

int first_gpu() {
  const char* variable = std::getenv("AQWAKE_GPU");
  const std::string text = variable != nullptr ? variable : "";
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (!text.empty() && (error != std::errc() || *end != '\0' || number < 0)) {
    throw InputError("AQWAKE_GPU is \"" + text + "\"; use a whole number from 0, or unset it");
  }
  return number;
}

/// Processes take the node's GPUs in turn.
std::optional<int> gpu_of(int local_rank) {
  const int count = gpu_count();
  return count > 0 ? std::optional((first_gpu() % count + local_rank) % count) : std::nullopt;
}

} // namespace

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

void start_runtime(int threads, int local_rank, int local_ranks) {
  if (is_member() || Kokkos::is_initialized()) {
    return;
  }
  threads = threads > 0 ? threads : default_threads(local_ranks);
  started_gpu = gpu_of(local_rank);
  if (!on_host && !started_gpu) {
    throw InputError("this aqwake was built for GPUs (" + back_end() +
                     "), and finds none. Check the driver and that the job has a GPU, or use a "
                     "build for CPUs.");
  }
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_num_threads(threads).set_disable_warnings(true);
  if (started_gpu) {
    settings.set_device_id(*started_gpu);
  }
#else
  Kokkos::InitArguments settings;
  settings.num_threads = threads;
  settings.disable_warnings = true;
  settings.device_id = started_gpu.value_or(-1);
#endif
  Kokkos::initialize(settings);
  std::atexit([] { Kokkos::finalize(); });
}

std::optional<double> device_memory(int local_rank) {
  if (is_member()) {
    return shared_device_memory();
  }
  const std::optional<int> gpu = started_gpu ? started_gpu : gpu_of(local_rank);
  return gpu ? free_memory(*gpu) : std::nullopt;
}

int visible_gpus() { return gpu_count(); }

std::string back_end() { return Space::name(); }

int thread_count() { return on_host ? Space().concurrency() : 1; }

std::string precision() { return std::is_same_v<kernels::JetReal, float> ? "mixed" : "double"; }

} // namespace aqwake::solver
