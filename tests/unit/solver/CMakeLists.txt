aqwake_add_tests(solver KOKKOS SOURCES test_eigenvectors.cpp test_grid_coefficients.cpp test_wavefront.cpp LINK aqwake_solver)
