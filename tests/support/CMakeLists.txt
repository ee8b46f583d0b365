find_package(Catch2 REQUIRED)

aqwake_add_library(support SOURCES run_session.cpp PUBLIC Catch2::Catch2)
target_compile_definitions(aqwake_support PUBLIC AQWAKE_TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
target_compile_options(aqwake_support PRIVATE -O0)

add_library(aqwake_test_main OBJECT main.cpp)
target_link_libraries(aqwake_test_main PUBLIC aqwake_support)
add_library(aqwake_test_main_kokkos OBJECT main_kokkos.cpp)
target_link_libraries(aqwake_test_main_kokkos PUBLIC aqwake_support Kokkos::kokkos)

# aqwake_add_tests(NAME [KOKKOS] SOURCES file... [LINK dependency...])
#
# Makes the Catch2 program test_NAME and registers it with ctest. With KOKKOS, its main starts
# Kokkos. Tests take far longer to compile than to run, so they are barely optimised.
function(aqwake_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "KOKKOS" "" "SOURCES;LINK")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "aqwake_add_tests(${name}): unexpected ${arg_UNPARSED_ARGUMENTS}")
  endif()
  set(target test_${name})
  add_executable(${target} ${arg_SOURCES})
  if(arg_KOKKOS)
    target_link_libraries(${target} PRIVATE aqwake_test_main_kokkos ${arg_LINK})
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  else()
    target_link_libraries(${target} PRIVATE aqwake_test_main ${arg_LINK})
    target_compile_options(${target} PRIVATE -O0)
  endif()
  add_test(NAME ${name} COMMAND ${target})
  set_tests_properties(${name} PROPERTIES LABELS cpp ENVIRONMENT "${AQWAKE_TEST_ENVIRONMENT}")
endfunction()
