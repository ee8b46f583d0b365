# A project of its own, since libFuzzer needs clang and the readers need no Kokkos: `make fuzz`.
cmake_minimum_required(VERSION 3.22)
project(aqwake_fuzz VERSION 0 LANGUAGES C CXX)
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need clang; add -DCMAKE_CXX_COMPILER=clang++.")
endif()

cmake_path(SET top NORMALIZE "${PROJECT_SOURCE_DIR}/../..")
set(CMAKE_BUILD_TYPE Fuzz)
set(CMAKE_CXX_FLAGS_FUZZ "-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS")
set(AQWAKE_SANITIZERS ON)
set(AQWAKE_MPI OFF)
include("${top}/cmake/Compiler.cmake")
include("${top}/cmake/Dependencies.cmake")
include("${top}/cmake/Targets.cmake")
add_compile_options(-fsanitize=fuzzer-no-link)
include_directories("${top}/include" "${top}/src")

add_subdirectory("${top}/src/input" input)

set(sources atomic_file.cpp beam_checks.cpp csv_writer.cpp hdf5.cpp hdf5_attributes.cpp
            isolated_read.cpp laser_file.cpp lcode_beam.cpp openpmd_beam.cpp openpmd_series.cpp
            posix_file.cpp)
list(TRANSFORM sources PREPEND "${top}/src/io/")
add_library(readers STATIC ${sources} binary_readers.cpp)
target_link_libraries(readers PUBLIC HDF5::HDF5)
target_link_options(readers INTERFACE -Wl,--wrap=fork)

function(add_fuzzer name library)
  add_executable(${name} ${name}.cpp ${ARGN})
  target_link_libraries(${name} PRIVATE ${library})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endfunction()

add_fuzzer(deck aqwake_input)
add_fuzzer(table aqwake_input)
add_fuzzer(lcode_cfg aqwake_input)
add_fuzzer(lcode_beam readers)
add_fuzzer(openpmd_bytes readers)
add_fuzzer(openpmd_tree readers hdf5_script.cpp)
