aqwake_add_tests(kernels KOKKOS
  SOURCES test_jets.cpp test_beam_motion.cpp test_programs.cpp test_tridiagonal.cpp
  LINK aqwake_input aqwake_kernels Kokkos::kokkoskernels)
target_compile_options(test_kernels PRIVATE -fno-strict-aliasing)
