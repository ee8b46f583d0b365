#pragma once

#include <type_traits>

namespace aqwake::kernels {

/// The number type of jets, their history and the nodes that they touch. Field equations and beams
/// are always double: a tridiagonal solve loses as many digits as (k_p Δx)² has zeros.
using JetReal = std::conditional_t<AQWAKE_SINGLE_PRECISION != 0, float, double>;

/// Four values of one node, moved by a single vector load or store.
template <class T>
struct alignas(4 * sizeof(T)) Quad {
  T v[4];
};

using JetQuad = Quad<JetReal>;

} // namespace aqwake::kernels
