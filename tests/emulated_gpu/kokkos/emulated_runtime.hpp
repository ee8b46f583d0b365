#pragma once

#include <cstddef>
#include <string>
#include <type_traits>

// The calls of CUDA's runtime that the solver makes beside Kokkos.
enum cudaError_t { cudaSuccess = 0, cudaErrorNoDevice = 100, cudaErrorInvalidDevice = 101 };
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes);

namespace Kokkos {

struct HostSpace {
  using memory_space = HostSpace;
};
struct EmulatedSpace {
  using memory_space = EmulatedSpace;
};
/// Kernels may touch it. So may the host on a real GPU, but here that counts as a fault.
using CudaHostPinnedSpace = EmulatedSpace;

template <class From, class To>
struct SpaceAccessibility {
  static constexpr bool accessible =
      std::is_same_v<typename From::memory_space, typename To::memory_space>;
};

struct DefaultExecutionSpace {
  using memory_space = EmulatedSpace;
  static const char* name() { return "Emulated"; }
  int concurrency() const;
};

struct InitializationSettings {
  int device = 0;

  InitializationSettings& set_num_threads(int) { return *this; }
  InitializationSettings& set_disable_warnings(bool) { return *this; }
  InitializationSettings& set_device_id(int id) {
    device = id;
    return *this;
  }
};

void initialize(const InitializationSettings& settings = {});
void initialize(int& argc, char** argv);
bool is_initialized();
/// Ends the process with status 66 if there were findings.
void finalize();

struct ScopeGuard {
  ScopeGuard(int& argc, char** argv) { initialize(argc, argv); }
  ScopeGuard(const ScopeGuard&) = delete;
  ScopeGuard& operator=(const ScopeGuard&) = delete;
  ~ScopeGuard() { finalize(); }
};
void fence();

namespace Profiling {
void pushRegion(const std::string& name);
void popRegion();
} // namespace Profiling

} // namespace Kokkos
