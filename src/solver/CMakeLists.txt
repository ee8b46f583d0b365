set(sources
    device/courier.cpp
    device/errands.cpp
    device/memory.cpp
    device/round.cpp
    device/shared_gpu.cpp
    launch/team_executor.cpp
    launch/volume_teams.cpp
    pipeline/beam_report.cpp
    pipeline/line_reader.cpp
    pipeline/output_forwarder.cpp
    pipeline/plane_fields.cpp
    pipeline/plane_reports.cpp
    pipeline/reporter.cpp
    pipeline/sweep_reader.cpp
    pipeline/volume_reader.cpp
    runtime.cpp
    assembly.cpp
    rehearsal.cpp
    solver.cpp
    storage/beam_pools.cpp
    storage/eigenvectors.cpp
    storage/grid_coefficients.cpp
    storage/jet_order.cpp
    storage/lane_state.cpp
    storage/line_starter.cpp
    storage/restart.cpp
    storage/storage.cpp
    storage/transfer.cpp
    storage/volume_constants.cpp
    storage/volume_starter.cpp)
if(NOT AQWAKE_ON_DEVICE)
  list(APPEND sources launch/serial_beams.cpp launch/serial_jets.cpp launch/serial_stages.cpp
                      launch/thread_executor.cpp launch/volume_threads.cpp)
  # The complex SIMD vectors of Kokkos Kernels break the rules of aliasing.
  set_source_files_properties(launch/thread_executor.cpp PROPERTIES
                              COMPILE_OPTIONS -fno-strict-aliasing)
  # A CPU runs the GPU's executor only to test it.
  set_source_files_properties(launch/team_executor.cpp launch/volume_teams.cpp PROPERTIES
                              COMPILE_OPTIONS -O1)
endif()

aqwake_add_library(solver
  SOURCES ${sources}
  PUBLIC aqwake_state
  PRIVATE Kokkos::kokkos Kokkos::kokkoskernels Threads::Threads)
