#include "memory.hpp"

#include "kernels/core/target.hpp"
#include "shared_gpu.hpp"

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstdint>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace aqwake::solver {
namespace {

using Memory = Kokkos::DefaultExecutionSpace::memory_space;
#if defined(KOKKOS_HAS_SHARED_HOST_PINNED_SPACE)
using LockedMemory = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using LockedMemory = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP)
using LockedMemory = Kokkos::Experimental::HIPHostPinnedSpace;
#else
using LockedMemory = Memory;
#endif
template <class T, class Space>
using Bytes = Kokkos::View<T*, Space, Kokkos::MemoryUnmanaged>;

/// The history is swept once a group of lanes; small pages would cost a fault and a TLB miss each.
void prefer_huge_pages([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && AQWAKE_CPU_KERNELS
  constexpr std::size_t page = 2 << 20;
  if (std::align(page, page, first, bytes) != nullptr) {
    madvise(first, bytes / page * page, MADV_HUGEPAGE);
  }
#endif
}

template <class Space>
std::shared_ptr<std::byte> allocate(const std::string& label, std::size_t bytes) {
  using View = Kokkos::View<char*, Space>;
  const auto view = std::make_shared<View>();
  on_device_thread(
      [&] { *view = View(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), bytes); });
  prefer_huge_pages(view->data(), bytes);
  return {reinterpret_cast<std::byte*>(view->data()),
          [view](std::byte*) { on_device_thread([&] { *view = View(); }); }};
}

} // namespace

std::shared_ptr<std::byte> allocate_on_device(const std::string& label, std::size_t bytes) {
  return allocate<Memory>(label, bytes);
}

std::shared_ptr<std::byte> allocate_for_streaming(const std::string& label, std::size_t bytes) {
  return allocate<LockedMemory>(label, bytes);
}

void upload_now(void* to, const void* from_host, std::size_t bytes) {
  on_device_thread([&] {
    Kokkos::deep_copy(
        Bytes<char, Memory>(static_cast<char*>(to), bytes),
        Bytes<const char, Kokkos::HostSpace>(static_cast<const char*>(from_host), bytes));
  });
}

void download_now(void* to_host, const void* from, std::size_t bytes) {
  on_device_thread([&] {
    Kokkos::deep_copy(Bytes<char, Kokkos::HostSpace>(static_cast<char*>(to_host), bytes),
                      Bytes<const char, Memory>(static_cast<const char*>(from), bytes));
  });
}

void zero_now(void* first, std::size_t bytes) {
  // Threads share the first touch of a large array, but cost more than a small one's memset.
  constexpr std::size_t large = 4 << 20;
  if (AQWAKE_CPU_KERNELS && bytes < large) {
    std::fill_n(static_cast<char*>(first), bytes, 0);
    return;
  }
  on_device_thread([&] {
    if (bytes % sizeof(double) == 0 &&
        reinterpret_cast<std::uintptr_t>(first) % sizeof(double) == 0) {
      // Kokkos fills element by element.
      Kokkos::deep_copy(Bytes<double, Memory>(static_cast<double*>(first), bytes / sizeof(double)),
                        0.0);
    } else {
      Kokkos::deep_copy(Bytes<char, Memory>(static_cast<char*>(first), bytes), char{0});
    }
  });
}

} // namespace aqwake::solver
