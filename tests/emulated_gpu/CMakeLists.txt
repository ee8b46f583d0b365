add_executable(planted_faults planted_faults.cpp)
target_link_libraries(planted_faults PRIVATE Kokkos::kokkos)
aqwake_check_kernels(planted_faults "${CMAKE_CURRENT_SOURCE_DIR}/planted_faults.cpp")
