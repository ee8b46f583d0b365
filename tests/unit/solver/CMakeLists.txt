aqwake_add_tests(solver KOKKOS SOURCES test_tables.cpp test_wavefront.cpp LINK aqwake_solver)
