#pragma once

#include <Kokkos_Macros.hpp>

#include <cstddef>

/// Handles of the solver's arrays. The memory behind them belongs to Kokkos Views on the host's
/// side. The handles are plain data, unlike Views, so that a table of all of them can itself lie in
/// device memory and a kernel's argument is one pointer.
namespace aqwake::kernels {

template <class Enum>
inline constexpr int count_of = static_cast<int>(Enum::count);

/// An array in device memory whose last index runs fastest.
template <class T, int rank = 1>
struct Array {
  T* data = nullptr;
  std::size_t extents[rank] = {};

  /// The extent of the first index.
  KOKKOS_FORCEINLINE_FUNCTION int count() const { return static_cast<int>(extents[0]); }

  template <class... Index>
  KOKKOS_FORCEINLINE_FUNCTION T& operator()(Index... indices) const {
    static_assert(sizeof...(Index) == rank);
    std::size_t place = 0;
    int axis = 0;
    ((place = extend(place, static_cast<std::size_t>(indices), extents[axis++])), ...);
    return data[place];
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION static std::size_t extend(std::size_t place, std::size_t index,
                                                        std::size_t extent) {
#if defined(AQWAKE_CHECK_INDICES)
    if (index >= extent) {
      __builtin_trap();
    }
#endif
    return place * extent + index;
  }
};

/// Numbers on the nodes that a lane carries from layer to layer. All share one block of memory.
struct NodeField {
  int row = -1;
};

/// Numbers on the nodes that each layer keeps from step to step. A quasistatic run keeps none, and
/// gives each lane one row to stand in for all layers.
struct History {
  Array<double, 2> rows;
  Array<double, 2> last; ///< the values at the step before, in runs of second order
};

/// Zeros before node 0 of a NodeField. One is a ghost for stencils; eight keep the row aligned.
inline constexpr int row_margin = 8;

} // namespace aqwake::kernels
