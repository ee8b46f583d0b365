// Starting and stopping, and the node's GPUs.

#include "findings.hpp"
#include "memory.hpp"
#include "settings.hpp"
#include "statistics.hpp"
#include "teams.hpp"

#include <Kokkos_Core.hpp>

#include <cstdio>

using namespace emulated_gpu;

namespace {

bool running = false;
int chosen_device = 0, open_regions = 0;

int device_count() { return static_cast<int>(setting("COUNT", 1)); }

} // namespace

cudaError_t cudaGetDeviceCount(int* count) {
  if (device_count() == 0) {
    return cudaErrorNoDevice;
  }
  *count = device_count();
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= device_count()) {
    return cudaErrorInvalidDevice;
  }
  chosen_device = device;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes) {
  *total_bytes = memory_size();
  *free_bytes = memory_size() - memory_in_use();
  return device_count() > 0 ? cudaSuccess : cudaErrorNoDevice;
}

namespace Kokkos {

void initialize(const InitializationSettings& settings) {
  if (cudaSetDevice(settings.device) != cudaSuccess) {
    // As Kokkos does.
    std::fprintf(stderr, "emulated GPU: there is no device %d\n", settings.device);
    std::abort();
  }
  running = started_runtime = true;
  start_memory();
  start_teams();
  catch_signals();
}

int DefaultExecutionSpace::concurrency() const {
  return static_cast<int>(setting("MULTIPROCESSORS", 132)) * 2048; // those of an H100
}

void initialize(int&, char**) { initialize(); }

bool is_initialized() { return running; }

void finalize() {
  running = false;
  print_statistics(chosen_device);
  exit_on_findings();
}

void fence() {
  require_own_thread();
  count_transfer("fence", 0);
}

void Profiling::pushRegion(const std::string& name) {
  require_own_thread();
  ++open_regions;
  enter_region(name);
}

void Profiling::popRegion() {
  if (--open_regions < 0) {
    report("a profiling region ends that never began", nullptr,
           site_of(__builtin_return_address(0)));
  }
  leave_region();
}

} // namespace Kokkos
