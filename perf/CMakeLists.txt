if(TARGET emulated_gpu)
  return() # its limits are those of no hardware
endif()
add_executable(aqwake_perf limits.cpp)
target_link_libraries(aqwake_perf PRIVATE aqwake_solver Kokkos::kokkos Kokkos::kokkoskernels)
