#pragma once

#define KOKKOS_VERSION 40601
// Every #if of the solver then takes the side that an NVIDIA GPU does.
#define KOKKOS_ENABLE_CUDA
#define KOKKOS_FUNCTION
#define KOKKOS_INLINE_FUNCTION inline
#define KOKKOS_FORCEINLINE_FUNCTION inline __attribute__((always_inline))
