#pragma once

#include "target.hpp"

#include <Kokkos_Core.hpp>

#include <type_traits>

/// A worker is whoever runs a piece of a kernel: one CPU thread with vector instructions, or a
/// team. Kernels are written once against what both offer.
///
/// Loops of a worker do not wait for each other. Call `sync()` before reading what another index
/// wrote; `sum` and `scan` count as other indices. Both end with a `sync()`.
namespace aqwake::kernels {

/// Of the arrays of a batch. Compilers vectorise all of a loop over quads only if they know it.
template <int width>
inline constexpr int batch_alignment = width > 1 ? 64 : 32;

/// A constant of a batch. A CPU's vector loops need a copy, for which a GPU thread has no
/// registers.
template <class T, int width>
using Held = std::conditional_t<width == 1, const T&, T>;

/// A loop of one thread whose passes are independent. It is vectorised only if its body is inlined.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void vector_for(int count, const Body& body) {
#if AQWAKE_CPU_KERNELS
#pragma omp simd
#endif
  for (int i = 0; i < count; ++i) {
    body(i);
  }
}

template <class T, class Term>
KOKKOS_FORCEINLINE_FUNCTION T vector_sum(int count, const Term& term) {
  T total = 0;
#if AQWAKE_CPU_KERNELS
#pragma omp simd reduction(+ : total)
#endif
  for (int i = 0; i < count; ++i) {
    total += term(i);
  }
  return total;
}

/// Asks a CPU to bring `address` into its cache.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && AQWAKE_CPU_KERNELS
  __builtin_prefetch(address, 1);
#endif
}

/// The same for `count` values from `first` on, which need not exist.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void prefetch(const T* first, int count) {
  constexpr int in_line = 64 / sizeof(T);
  for (int k = 0; k < count; k += in_line) {
    prefetch(first + k);
  }
}

struct SerialWorker {
  static constexpr bool alone = true;

  KOKKOS_FORCEINLINE_FUNCTION int rank() const { return 0; }
  KOKKOS_FORCEINLINE_FUNCTION int size() const { return 1; }
  KOKKOS_FORCEINLINE_FUNCTION void sync() const {}

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each(int count, const Body& body) const {
    vector_for(count, body);
  }
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum(int count, const Term& term) const {
    return vector_sum<double>(count, term);
  }
  /// Calls `store(i, sum of the terms before i)`.
  template <class T, class Term, class Store>
  KOKKOS_FORCEINLINE_FUNCTION void scan(int count, const Term& term, const Store& store) const {
    T before = 0;
    for (int i = 0; i < count; ++i) {
      const T value = term(i);
      store(i, before);
      before += value;
    }
  }
  /// Adds to what other threads add to as well, and returns what it was before.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION static T add(T& total, T value) {
    const T before = total;
    total += value;
    return before;
  }
  KOKKOS_FORCEINLINE_FUNCTION static void raise(double& largest, double value) {
    largest = value > largest ? value : largest;
  }
};

template <class Member>
struct TeamWorker {
  static constexpr bool alone = false;
  const Member& team;

  KOKKOS_FORCEINLINE_FUNCTION int rank() const { return team.team_rank(); }
  KOKKOS_FORCEINLINE_FUNCTION int size() const { return team.team_size(); }
  KOKKOS_FORCEINLINE_FUNCTION void sync() const { team.team_barrier(); }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each(int count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, count), body);
  }
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum(int count, const Term& term) const {
    double total = 0;
    Kokkos::parallel_reduce(
        Kokkos::TeamThreadRange(team, count), [&](int i, double& part) { part += term(i); }, total);
    sync(); // before Kokkos 4.0 the next sum may overwrite this one while some threads read it
    return total;
  }
  template <class T, class Term, class Store>
  KOKKOS_FORCEINLINE_FUNCTION void scan(int count, const Term& term, const Store& store) const {
    Kokkos::parallel_scan(Kokkos::TeamThreadRange(team, count), [&](int i, T& before, bool final) {
      const T value = term(i);
      if (final) {
        store(i, before);
      }
      before += value;
    });
    sync();
  }
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION static T add(T& total, T value) {
    return Kokkos::atomic_fetch_add(&total, value);
  }
  KOKKOS_FORCEINLINE_FUNCTION static void raise(double& largest, double value) {
    Kokkos::atomic_fetch_max(&largest, value);
  }
};

} // namespace aqwake::kernels
