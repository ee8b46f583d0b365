aqwake_add_library(state
  SOURCES axis.cpp beam.cpp footprint.cpp grid.cpp plasma.cpp
          problem.cpp schedule.cpp slab.cpp tilted_steps.cpp units.cpp
  PUBLIC aqwake_common aqwake_kernels
  PRIVATE Kokkos::kokkos)
