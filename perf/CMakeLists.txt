add_executable(aqwake_perf limits.cpp)
target_link_libraries(aqwake_perf PRIVATE aqwake_solver Kokkos::kokkos Kokkos::kokkoskernels)
