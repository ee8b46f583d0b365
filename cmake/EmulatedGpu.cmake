# The back end `emulated`: tests/emulated_gpu stands in for Kokkos and for a GPU.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU" OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux"
   OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" OR AQWAKE_SANITIZERS)
  message(FATAL_ERROR "The emulated GPU needs g++ on x86-64 Linux, and AQWAKE_SANITIZERS=OFF.")
endif()

set(emulator "${PROJECT_SOURCE_DIR}/tests/emulated_gpu")
file(GLOB emulator_sources CONFIGURE_DEPENDS "${emulator}/device/*.cpp")
add_library(emulated_gpu STATIC ${emulator_sources})
target_include_directories(emulated_gpu PUBLIC "${emulator}/kokkos")
# Every load and store of a kernel calls in here, so its own variables must be quick to reach. Its
# fibres change stacks, which a shadow stack forbids.
target_compile_options(emulated_gpu PRIVATE -O2 -fvisibility=hidden -fcf-protection=none)
# Findings name source lines.
target_compile_options(emulated_gpu INTERFACE -O1 -g1)
target_compile_definitions(emulated_gpu INTERFACE AQWAKE_CHECK_INDICES)

add_library(Kokkos::kokkos INTERFACE IMPORTED)
target_link_libraries(Kokkos::kokkos INTERFACE emulated_gpu)

# aqwake_check_kernels(TARGET FILE) has the emulated GPU check the kernels in one of a target's files.
# At -O1, g++ takes a batch of one jet for uninitialised; the optimised builds keep that warning.
function(aqwake_check_kernels target file)
  set_property(SOURCE "${file}" TARGET_DIRECTORY ${target} APPEND PROPERTY COMPILE_OPTIONS
               -fsanitize=thread --param=tsan-instrument-func-entry-exit=0 -Wno-maybe-uninitialized)
endfunction()
cmake_language(DEFER CALL aqwake_check_kernels aqwake_solver
               "${PROJECT_SOURCE_DIR}/src/solver/device/errands.cpp")
cmake_language(DEFER CALL aqwake_check_kernels aqwake_solver
               "${PROJECT_SOURCE_DIR}/src/solver/launch/team_executor.cpp")
cmake_language(DEFER CALL aqwake_check_kernels aqwake_solver
               "${PROJECT_SOURCE_DIR}/src/solver/launch/volume_teams.cpp")
