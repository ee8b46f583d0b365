#pragma once

#include "Kokkos_Macros.hpp"

#include <cstddef>
#include <string>
#include <type_traits>

namespace emulated_gpu {

/// Each of these waits for the team's other threads.
void barrier();
double team_sum(double own);
/// Returns the sum over the lower ranks.
double team_scan(double own, double& total);

/// The next `bytes` of the team's scratch memory, or null if the launch asked for too little.
void* take_scratch(std::size_t bytes);
void check_atomic(const void* address, std::size_t bytes);

struct Member {
  int team, rank, size;

  int league_rank() const { return team; }
  int team_rank() const { return rank; }
  int team_size() const { return size; }
  KOKKOS_FORCEINLINE_FUNCTION void team_barrier() const { barrier(); }
  const Member& team_scratch(int) const { return *this; }
  void* get_shmem(std::size_t bytes) const { return take_scratch(bytes); }
};

struct Launch {
  const char* label;
  int teams, threads, thread_limit;
  std::size_t scratch_bytes, functor_bytes;
  const void* functor;
  void (*body)(const void* functor, const Member&);
};
void launch(const Launch& launch);

/// All that a kernel calls is inlined. Otherwise the linker could pick a host file's copy of an
/// inline function, whose loads and stores are not checked.
template <class Functor>
[[gnu::flatten]] void run_functor(const void* functor, const Member& member) {
#if !defined(__SANITIZE_THREAD__) && !defined(__clang_analyzer__)
  static_assert(sizeof(Functor) == 0,
                "kernels belong in a file that cmake/EmulatedGpu.cmake instruments");
#endif
  (*static_cast<const Functor*>(functor))(member);
}

/// Indices go to threads as on CUDA and HIP: strided, where the CPU back ends give chunks.
struct ThreadRange {
  const Member& member;
  int count;
};

template <class Body, class Index, class T>
T scanned_type(void (Body::*)(Index, T&, bool) const);

/// Not instrumented, since `check_atomic` has judged the access.
template <class T>
[[gnu::no_sanitize_thread, gnu::noinline]] T add_unchecked(T* address, T value) {
  const T old = *address;
  *address = old + value;
  return old;
}
template <class T>
[[gnu::no_sanitize_thread, gnu::noinline]] T raise_unchecked(T* address, T value) {
  const T old = *address;
  *address = value > old ? value : old;
  return old;
}

template <class Property>
inline constexpr int thread_limit = 1024;

} // namespace emulated_gpu

namespace Kokkos {

template <unsigned most_threads, unsigned least_teams = 0>
struct LaunchBounds {};

} // namespace Kokkos

template <unsigned most_threads, unsigned least_teams>
inline constexpr int emulated_gpu::thread_limit<Kokkos::LaunchBounds<most_threads, least_teams>> =
    most_threads;

namespace Kokkos {

inline std::size_t PerTeam(std::size_t bytes) { return bytes; }

template <class... Properties>
struct TeamPolicy {
  using member_type = emulated_gpu::Member;
  int teams, threads;
  std::size_t scratch_bytes = 0;

  TeamPolicy(int league_size, int team_size) : teams(league_size), threads(team_size) {}
  TeamPolicy& set_scratch_size(int, std::size_t bytes) {
    scratch_bytes = bytes;
    return *this;
  }
};

template <class... Properties, class Functor>
void parallel_for(const std::string& label, const TeamPolicy<Properties...>& policy,
                  const Functor& functor) {
  int limit = emulated_gpu::thread_limit<void>;
  for (const int bound : {limit, emulated_gpu::thread_limit<Properties>...}) {
    limit = bound < limit ? bound : limit;
  }
  emulated_gpu::launch({label.c_str(), policy.teams, policy.threads, limit, policy.scratch_bytes,
                        sizeof functor, &functor, emulated_gpu::run_functor<Functor>});
}

inline emulated_gpu::ThreadRange TeamThreadRange(const emulated_gpu::Member& member, int count) {
  return {member, count};
}

template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void parallel_for(const emulated_gpu::ThreadRange& range,
                                              const Body& body) {
  const int stride = range.member.size, count = range.count;
  for (int i = range.member.rank; i < count; i += stride) {
    body(i);
  }
}

template <class Body, class T>
KOKKOS_FORCEINLINE_FUNCTION void parallel_reduce(const emulated_gpu::ThreadRange& range,
                                                 const Body& body, T& total) {
  static_assert(std::is_arithmetic_v<T>);
  T own = 0;
  parallel_for(range, [&](int i) { body(i, own); });
  total = static_cast<T>(emulated_gpu::team_sum(static_cast<double>(own)));
}

template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void parallel_scan(const emulated_gpu::ThreadRange& range,
                                               const Body& body) {
  using T = decltype(emulated_gpu::scanned_type(&Body::operator()));
  double carried = 0, total = 0;
  for (int first = 0; first < range.count; first += range.member.size, carried += total) {
    const int i = first + range.member.rank;
    T value = 0;
    if (i < range.count) {
      body(i, value, false);
    }
    value = static_cast<T>(carried + emulated_gpu::team_scan(static_cast<double>(value), total));
    if (i < range.count) {
      body(i, value, true);
    }
  }
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T atomic_fetch_add(T* address, std::remove_cv_t<T> value) {
  emulated_gpu::check_atomic(address, sizeof value);
  return emulated_gpu::add_unchecked(address, value);
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T atomic_fetch_max(T* address, std::remove_cv_t<T> value) {
  emulated_gpu::check_atomic(address, sizeof value);
  return emulated_gpu::raise_unchecked(address, value);
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION void atomic_add(T* address, std::remove_cv_t<T> value) {
  atomic_fetch_add(address, value);
}

} // namespace Kokkos
