# Language, optimisation and warning flags for every target.
include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)
include(CMakePushCheckState)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

find_program(AQWAKE_CCACHE ccache)
if(AQWAKE_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${AQWAKE_CCACHE}")
endif()

add_compile_options(-Wall -Wextra -Wshadow -Wpedantic)
if(AQWAKE_WERROR)
  add_compile_options(-Werror)
endif()

# These let loops with sqrt and selects vectorise. Unlike -ffast-math they keep NaN checks and the
# order of sums, on which results that do not depend on the thread count rest.
add_compile_options(-fno-math-errno -fno-trapping-math -fopenmp-simd)

# Without it, position-independent code may not inline one of its own functions into another.
check_cxx_compiler_flag(-fno-semantic-interposition AQWAKE_HAS_NO_INTERPOSITION)
if(AQWAKE_HAS_NO_INTERPOSITION)
  add_compile_options(-fno-semantic-interposition)
endif()

if(AQWAKE_NATIVE)
  check_cxx_compiler_flag(-march=native AQWAKE_HAS_MARCH_NATIVE)
  if(AQWAKE_HAS_MARCH_NATIVE)
    add_compile_options(-march=native)
    cmake_push_check_state()
    set(CMAKE_REQUIRED_FLAGS -march=native)
    check_cxx_symbol_exists(__AVX512F__ cstddef AQWAKE_HAS_AVX512)
    cmake_pop_check_state()
    # Compilers stop at 256 bits on most AVX-512 CPUs, and on any that is newer than they are.
    if(AQWAKE_HAS_AVX512)
      add_compile_options(-mprefer-vector-width=512)
    endif()
  else()
    check_cxx_compiler_flag(-mcpu=native AQWAKE_HAS_MCPU_NATIVE)
    if(AQWAKE_HAS_MCPU_NATIVE)
      add_compile_options(-mcpu=native)
    endif()
  endif()
endif()

if(AQWAKE_SANITIZERS)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=undefined
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(AQWAKE_CHECK_INDICES)
endif()

add_compile_definitions(AQWAKE_VERSION="${PROJECT_VERSION}")
