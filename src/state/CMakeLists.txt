aqwake_add_library(state
  SOURCES footprint.cpp grid.cpp plasma.cpp schedule.cpp units.cpp
  PUBLIC aqwake_common aqwake_kernels
  PRIVATE Kokkos::kokkos)
