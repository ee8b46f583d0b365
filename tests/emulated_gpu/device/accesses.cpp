// Checks every load and store of a kernel. Files with kernels are compiled with -fsanitize=thread,
// and linked with the hooks below in place of the sanitizer's library.

#include "findings.hpp"
#include "memory.hpp"
#include "statistics.hpp"
#include "teams.hpp"

#include <Kokkos_Core.hpp>

namespace emulated_gpu {
namespace {

constexpr std::uint16_t several_threads = 0xffff;

bool by_another_team(const Access& access) {
  return access.epoch >= now.first_epoch_of_launch && access.epoch < now.first_epoch_of_team;
}

[[gnu::always_inline]] inline void check_order(const Access& earlier, Mask mask,
                                               const void* address, Site site) {
  if (!(earlier.bytes & mask)) {
    return;
  }
  if (by_another_team(earlier)) {
    report("a race between teams", address, site, earlier.site);
  } else if (earlier.epoch == now.epoch && earlier.thread != now.thread) {
    report("a race within a team: a barrier is missing", address, site, earlier.site);
  }
}

[[gnu::always_inline]] inline void remember(Access& last, Mask mask, Use use, Site site) {
  const bool alike = last.use == use && last.bytes == mask;
  if (alike && last.epoch == now.epoch) {
    last.thread = last.thread == now.thread ? last.thread : several_threads;
  } else if (!alike || !by_another_team(last)) {
    last = {now.epoch, site, static_cast<std::uint16_t>(now.thread), mask, use};
  }
}

template <Use use>
void check_shared(const void* address, std::size_t bytes, std::size_t alignment, Site site) {
  if (!on_device(address)) {
    if (started_runtime && !is_constant(address)) {
      report("a kernel touches host memory", address, site);
    }
    return;
  }
  if (reinterpret_cast<std::uintptr_t>(address) & (alignment - 1)) {
    report("an access is misaligned", address, site);
  }
  for_cells(address, bytes, [&](Cell& cell, Mask mask) {
    if (mask & ~cell.allocated) {
      report("an access is out of bounds, or its array is freed", address, site);
    } else if (use != Use::store && (mask & ~cell.written)) {
      report("a kernel reads what was never written", address, site);
    }
    if (use != Use::atomic || cell.last_write.use != Use::atomic) {
      check_order(cell.last_write, mask, address, site);
    }
    if (use != Use::load) {
      check_order(cell.last_read, mask, address, site);
      cell.written |= mask;
    }
    remember(use == Use::load ? cell.last_read : cell.last_write, mask, use, site);
  });
}

template <Use use>
[[gnu::always_inline]] inline void check(const void* address, std::size_t bytes,
                                         std::size_t alignment) {
  if (!within(address, private_memory, private_bytes) && now.thread != host) {
    check_shared<use>(address, bytes, alignment, site_of(__builtin_return_address(0)));
  }
}

} // namespace

void check_atomic(const void* address, std::size_t bytes) {
  check<Use::atomic>(address, bytes, bytes);
  count_atomic(address);
}

// Compilers call the hook of 16 bytes also for what is aligned to 8.
#define AQWAKE_HOOKS(bytes, alignment)                                                             \
  void __tsan_read##bytes(void* address) { check<Use::load>(address, bytes, alignment); }          \
  void __tsan_write##bytes(void* address) { check<Use::store>(address, bytes, alignment); }

// The host code of an instrumented file uses these, for reference counts and static variables.
#define AQWAKE_ATOMIC_HOOKS(bits)                                                                  \
  using Word##bits = std::uint##bits##_t;                                                          \
  Word##bits __tsan_atomic##bits##_load(const Word##bits* address, int) {                          \
    return __atomic_load_n(address, __ATOMIC_SEQ_CST);                                             \
  }                                                                                                \
  Word##bits __tsan_atomic##bits##_fetch_add(Word##bits* address, Word##bits value, int) {         \
    return __atomic_fetch_add(address, value, __ATOMIC_SEQ_CST);                                   \
  }

extern "C" {
AQWAKE_HOOKS(1, 1)
AQWAKE_HOOKS(2, 2)
AQWAKE_HOOKS(4, 4)
AQWAKE_HOOKS(8, 8)
AQWAKE_HOOKS(16, 8)
AQWAKE_ATOMIC_HOOKS(8)
AQWAKE_ATOMIC_HOOKS(32)
AQWAKE_ATOMIC_HOOKS(64)
void __tsan_read_range(void* address, std::size_t bytes) { check<Use::load>(address, bytes, 1); }
void __tsan_write_range(void* address, std::size_t bytes) { check<Use::store>(address, bytes, 1); }
void __tsan_init() {}
void __tsan_vptr_update(void*, void*) {}
}

} // namespace emulated_gpu
