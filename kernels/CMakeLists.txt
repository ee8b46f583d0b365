# Kokkos is left to those who include device code: the plain structs here also serve the host.
aqwake_add_library(kernels PUBLIC aqwake_common)
