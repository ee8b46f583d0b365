cmake_minimum_required(VERSION 3.22)
project(aqwake VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Plasma wakefield simulator in the advanced quasistatic approximation")

set(AQWAKE_MPI AUTO CACHE STRING "Build the MPI pipeline: ON, OFF or AUTO (if MPI is found)")
set_property(CACHE AQWAKE_MPI PROPERTY STRINGS AUTO ON OFF)
option(AQWAKE_NATIVE "Tune for the CPU of the building machine" ON)
option(AQWAKE_SINGLE_PRECISION "Keep jets and their history in single precision" OFF)
option(AQWAKE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(AQWAKE_WERROR "Treat compiler warnings as errors" OFF)
option(AQWAKE_SANITIZERS "Build with AddressSanitizer and UBSan" OFF)

include(cmake/Compiler.cmake)
include(cmake/Kokkos.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

# In the order of the data flow: a folder uses only those before it.
aqwake_add_folders(src/common kernels src/io src/input src/exchange src/state src/setup
                   src/solver src/parallel src/diagnostics src/run src/physics src/cli perf)

include(cmake/Install.cmake)
include(cmake/Python.cmake)

if(AQWAKE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
