set(sources allocate.cpp allocate_sources.cpp beam_pools.cpp beam_report.cpp jet_order.cpp lane_state.cpp
            launch_split.cpp relay.cpp report.cpp restart.cpp runtime.cpp slab.cpp solver.cpp
            tables.cpp)
if(NOT Kokkos_ENABLE_CUDA AND NOT Kokkos_ENABLE_HIP)
  list(APPEND sources launch_fused.cpp solo_beams.cpp solo_jets.cpp solo_stages.cpp)
  # The complex SIMD vectors of Kokkos Kernels break the rules of aliasing.
  set_source_files_properties(launch_fused.cpp PROPERTIES COMPILE_OPTIONS -fno-strict-aliasing)
  # A CPU runs the GPU's launch shape only to test it.
  set_source_files_properties(launch_split.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()

aqwake_add_library(solver
  SOURCES ${sources}
  PUBLIC aqwake_state
  PRIVATE Kokkos::kokkos Kokkos::kokkoskernels)
