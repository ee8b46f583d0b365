#pragma once

#include <Kokkos_Macros.hpp>

/// Whether kernels run on the host's own cores, and so may use its compiler's vector extensions.
#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL) ||    \
    defined(KOKKOS_ENABLE_OPENMPTARGET) || defined(KOKKOS_ENABLE_OPENACC)
#define AQWAKE_CPU_KERNELS 0
#else
#define AQWAKE_CPU_KERNELS 1
#endif
