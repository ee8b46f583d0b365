set(sources storage/allocate.cpp storage/allocate_sources.cpp storage/beam_pools.cpp pipeline/beam_report.cpp storage/jet_order.cpp storage/lane_state.cpp
            launch/team_executor.cpp pipeline/output_forwarder.cpp pipeline/report.cpp storage/restart.cpp runtime.cpp pipeline/slab.cpp solver.cpp
            storage/tables.cpp)
if(NOT AQWAKE_ON_DEVICE)
  list(APPEND sources launch/thread_executor.cpp launch/solo_beams.cpp launch/solo_jets.cpp launch/solo_stages.cpp)
  # The complex SIMD vectors of Kokkos Kernels break the rules of aliasing.
  set_source_files_properties(launch/thread_executor.cpp PROPERTIES COMPILE_OPTIONS -fno-strict-aliasing)
  # A CPU runs the GPU's launch shape only to test it.
  set_source_files_properties(launch/team_executor.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()

aqwake_add_library(solver
  SOURCES ${sources}
  PUBLIC aqwake_state
  PRIVATE Kokkos::kokkos Kokkos::kokkoskernels)
