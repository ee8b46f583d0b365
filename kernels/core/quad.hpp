#pragma once

#include "target.hpp"

#include <cstring>
#include <type_traits>

namespace aqwake::kernels {

/// The number type of jets, their history and the nodes that they touch. Field equations and beams
/// are always double: a tridiagonal solve loses as many digits as (k_p Δx)² has zeros.
using JetReal = std::conditional_t<AQWAKE_SINGLE_PRECISION != 0, float, double>;

/// Four values of one node, moved by a single vector load or store.
template <class T>
struct alignas(4 * sizeof(T)) Quad {
  T values[4];

  /// By the enumeration that names the components.
  template <class Component>
  KOKKOS_FORCEINLINE_FUNCTION T& operator[](Component component) {
    return values[static_cast<int>(component)];
  }
  template <class Component>
  KOKKOS_FORCEINLINE_FUNCTION T operator[](Component component) const {
    return values[static_cast<int>(component)];
  }
};

using JetQuad = Quad<JetReal>;

/// A quad in a register, for arithmetic on all four values at once. Compilers do not reliably find
/// these vectors by themselves.
template <class T>
struct Packed {
#if defined(__GNUC__) && AQWAKE_CPU_KERNELS
  using Register [[gnu::vector_size(4 * sizeof(T))]] = T;
  Register values;

  KOKKOS_FORCEINLINE_FUNCTION Packed() : values{} {}
  KOKKOS_FORCEINLINE_FUNCTION Packed(T a, T b, T c, T d) : values{a, b, c, d} {}
  KOKKOS_FORCEINLINE_FUNCTION explicit Packed(const Quad<T>& quad) {
    std::memcpy(&values, quad.values, sizeof values);
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(Quad<T>& quad) const {
    std::memcpy(quad.values, &values, sizeof values);
  }
  /// Keeps it in a register, where a compiler would load it again for each use.
  KOKKOS_FORCEINLINE_FUNCTION void hold() {
#if defined(__AVX__)
    asm("" : "+v"(values));
#endif
  }
  KOKKOS_FORCEINLINE_FUNCTION Packed& scale(T factor) {
    values *= factor;
    return *this;
  }
  KOKKOS_FORCEINLINE_FUNCTION Packed& add(T factor, const Packed& other) {
    values += factor * other.values;
    return *this;
  }
#else
  Quad<T> values;

  KOKKOS_FORCEINLINE_FUNCTION Packed() : values{} {}
  KOKKOS_FORCEINLINE_FUNCTION Packed(T a, T b, T c, T d) : values{{a, b, c, d}} {}
  KOKKOS_FORCEINLINE_FUNCTION explicit Packed(const Quad<T>& quad) : values(quad) {}
  KOKKOS_FORCEINLINE_FUNCTION void store(Quad<T>& quad) const { quad = values; }
  KOKKOS_FORCEINLINE_FUNCTION void hold() {}
  KOKKOS_FORCEINLINE_FUNCTION Packed& scale(T factor) {
    for (T& value : values.values) {
      value *= factor;
    }
    return *this;
  }
  KOKKOS_FORCEINLINE_FUNCTION Packed& add(T factor, const Packed& other) {
    for (int k = 0; k < 4; ++k) {
      values[k] += factor * other.values[k];
    }
    return *this;
  }
#endif
};

/// The weighted sum of a node's quad and those of its neighbours.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION Packed<T> interpolate(const Quad<T>* node, T below, T at, T above) {
  return Packed<T>(node[-1])
      .scale(below)
      .add(at, Packed<T>(node[0]))
      .add(above, Packed<T>(node[1]));
}

} // namespace aqwake::kernels
