# Finds Kokkos and Kokkos Kernels with the wanted back end, or builds them into the user's cache.

set(AQWAKE_BACKEND any CACHE STRING "Kokkos back end; 'any' takes the one that is installed")
set(backends any serial openmp cuda hip emulated)
set_property(CACHE AQWAKE_BACKEND PROPERTY STRINGS ${backends})
if(NOT AQWAKE_BACKEND IN_LIST backends)
  list(JOIN backends ", " backends)
  message(FATAL_ERROR "AQWAKE_BACKEND is '${AQWAKE_BACKEND}'; choose one of ${backends}.")
endif()
set(AQWAKE_GPU_ARCH "" CACHE STRING "Kokkos' name of the GPU; if empty, that of this machine")
set(AQWAKE_KOKKOS_SOURCE "" CACHE PATH "A folder with the sources kokkos and kokkos-kernels, to build")
option(AQWAKE_BUILD_KOKKOS "Build Kokkos from the distribution's source if none is installed" ON)

# Lists a package's installations without loading one, by asking for a version that none has.
function(aqwake_list_installations package)
  find_package(${package} 9999 EXACT CONFIG QUIET)
  set(configs "${${package}_CONSIDERED_CONFIGS}" PARENT_SCOPE)
  set(versions "${${package}_CONSIDERED_VERSIONS}" PARENT_SCOPE)
endfunction()

# The back end that the Kokkos whose CMake package is in `folder` runs by default.
function(aqwake_default_backend folder result)
  set(devices "")
  if(EXISTS "${folder}/KokkosConfigCommon.cmake")
    file(STRINGS "${folder}/KokkosConfigCommon.cmake" devices REGEX "\\(Kokkos_DEVICES ")
  endif()
  string(TOLOWER "${devices}" devices)
  foreach(backend cuda hip sycl openmp threads serial)
    if(devices MATCHES "[ ;]${backend}[\\;)]")
      set(${result} ${backend} PARENT_SCOPE)
      return()
    endif()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

# AQWAKE_GPU_ARCH, or else the GPU of this machine, or else nothing.
function(aqwake_wanted_gpu backend result)
  set(gpu "${AQWAKE_GPU_ARCH}")
  if(NOT backend MATCHES "^(cuda|hip)$")
    set(gpu "")
  elseif(NOT gpu)
    execute_process(COMMAND bash "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/setup/gpu-arch.sh" ${backend}
                    OUTPUT_VARIABLE gpu OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  set(${result} "${gpu}" PARENT_SCOPE)
endfunction()

# Whether the Kokkos in `folder` was built for the wanted GPU. Names are compared by their number,
# since AMD's have changed. An NVIDIA GPU that was only detected may also take an older one's code.
function(aqwake_suits_gpu folder backend result)
  aqwake_wanted_gpu(${backend} wanted)
  file(STRINGS "${folder}/KokkosConfigCommon.cmake" built REGEX "\\(Kokkos_ARCH ")
  set(families "(PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL|VEGA|NAVI|AMD_GFX)")
  foreach(name wanted built)
    string(REGEX MATCH "${families}([0-9][0-9A]+)" match "${${name}}")
    set(${name} "${CMAKE_MATCH_2}")
  endforeach()
  set(${result} OFF PARENT_SCOPE)
  if(NOT wanted OR NOT built OR built STREQUAL wanted
     OR (backend STREQUAL "cuda" AND NOT AQWAKE_GPU_ARCH AND built LESS wanted))
    set(${result} ON PARENT_SCOPE)
  endif()
endfunction()

# The folder of the Kokkos Kernels that goes with a Kokkos: the one beside it, or one of its release.
function(aqwake_matching_kernels folder version result)
  aqwake_list_installations(KokkosKernels)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+\\." release "${version}")
  set(${result} "" PARENT_SCOPE)
  foreach(config kernels_version IN ZIP_LISTS configs versions)
    cmake_path(GET config PARENT_PATH kernels_folder)
    if(kernels_version MATCHES "^${release}")
      set(${result} "${kernels_folder}" PARENT_SCOPE)
      break()
    endif()
  endforeach()
  if(EXISTS "${folder}/../KokkosKernels")
    set(${result} "${folder}/../KokkosKernels" PARENT_SCOPE)
  endif()
endfunction()

# Sets Kokkos_DIR and KokkosKernels_DIR to the newest installation that suits, unless Kokkos_DIR
# names one that does.
function(aqwake_choose_installed_kokkos)
  set(named "${Kokkos_DIR}")
  aqwake_list_installations(Kokkos)
  set(newest 0)
  foreach(config version IN ZIP_LISTS configs versions)
    cmake_path(GET config PARENT_PATH folder)
    aqwake_default_backend("${folder}" backend)
    if(NOT backend OR version VERSION_LESS 3.4)
      message(STATUS "Passing over ${folder}: not a stand-alone Kokkos 3.4 or later")
      continue()
    endif()
    aqwake_matching_kernels("${folder}" ${version} kernels_folder)
    aqwake_suits_gpu("${folder}" ${backend} suits_gpu)
    if(NOT AQWAKE_BACKEND MATCHES "^(any|${backend})$")
      message(STATUS "Passing over ${folder}: its back end is ${backend}, not ${AQWAKE_BACKEND}")
    elseif(NOT suits_gpu)
      message(STATUS "Passing over ${folder}: it is built for another GPU")
    elseif(NOT kernels_folder AND NOT backend MATCHES "^(cuda|hip|sycl)$") # only CPUs need it
      message(STATUS "Passing over ${folder}: no Kokkos Kernels of its release is installed")
    elseif(version VERSION_GREATER newest)
      set(newest ${version})
      set(Kokkos_DIR "${folder}" CACHE PATH "Kokkos' CMake package" FORCE)
      set(KokkosKernels_DIR "${kernels_folder}" CACHE PATH "Kokkos Kernels' CMake package" FORCE)
      file(REAL_PATH "${folder}" chosen)
      file(REAL_PATH "${named}" wanted)
      if(chosen STREQUAL wanted)
        return()
      endif()
    endif()
  endforeach()
endfunction()

function(aqwake_build_kokkos)
  string(REPLACE any openmp backend ${AQWAKE_BACKEND})
  aqwake_wanted_gpu(${backend} gpu)
  set(status 1)
  if(AQWAKE_BUILD_KOKKOS)
    execute_process(
      COMMAND ${CMAKE_COMMAND} -E env "CXX=${CMAKE_CXX_COMPILER}"
              "AQWAKE_KOKKOS_SOURCE=${AQWAKE_KOKKOS_SOURCE}"
              bash "${PROJECT_SOURCE_DIR}/cmake/setup/kokkos.sh" ${backend} ${gpu}
      OUTPUT_VARIABLE prefix OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE status)
  endif()
  if(NOT status EQUAL 0)
    message(FATAL_ERROR
      "Found no Kokkos and Kokkos Kernels (3.4 or later) with the ${backend} back end. Install "
      "them, for example with 'spack install kokkos-kernels', and load them or add their prefixes "
      "to CMAKE_PREFIX_PATH; or name their sources with AQWAKE_KOKKOS_SOURCE. See docs/clusters.md.")
  endif()
  # Not cached: the next run chooses again, so it follows a new GPU or a newly loaded module.
  set(Kokkos_DIR "${prefix}/lib/cmake/Kokkos" PARENT_SCOPE)
  set(KokkosKernels_DIR "${prefix}/lib/cmake/KokkosKernels" PARENT_SCOPE)
endfunction()

if(AQWAKE_BACKEND STREQUAL "emulated")
  include(cmake/EmulatedGpu.cmake)
else()
  if(NOT AQWAKE_KOKKOS_SOURCE)
    aqwake_choose_installed_kokkos()
  endif()
  if(AQWAKE_KOKKOS_SOURCE OR NOT Kokkos_DIR)
    aqwake_build_kokkos()
  endif()
  set(Kokkos_LAUNCH_COMPILER OFF) # device-launcher.sh does its job, for HIP too
  find_package(Kokkos REQUIRED CONFIG)
  if(KokkosKernels_DIR)
    find_package(KokkosKernels REQUIRED CONFIG)
  endif()
  message(STATUS "Kokkos ${Kokkos_VERSION}: ${Kokkos_DIR}")
endif()

# The program needs Kokkos Kernels only on CPUs. Without it, some tests and benchmarks are left out.
if(NOT KokkosKernels_FOUND)
  add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)
  target_link_libraries(Kokkos::kokkoskernels INTERFACE Kokkos::kokkos)
endif()

# Whether kernels run apart from the host, with a memory of their own.
set(AQWAKE_ON_DEVICE OFF)
if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP OR Kokkos_ENABLE_SYCL OR TARGET emulated_gpu)
  set(AQWAKE_ON_DEVICE ON)
endif()

# KOKKOS_DEPENDENCE is the mark by which Targets.cmake and the launcher know a command that sees
# Kokkos. Only those see the kernels' number type, so all others are the same in both precisions.
set_property(TARGET Kokkos::kokkos APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS KOKKOS_DEPENDENCE
             AQWAKE_SINGLE_PRECISION=$<BOOL:${AQWAKE_SINGLE_PRECISION}>)

if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP OR Kokkos_ENABLE_SYCL)
  set_property(TARGET Kokkos::kokkos APPEND PROPERTY INTERFACE_LINK_OPTIONS -DKOKKOS_DEPENDENCE)
  # Unless the link names the GPU too, hipcc looks for one and prints a traceback if there is none.
  get_target_property(options Kokkos::kokkoscore INTERFACE_COMPILE_OPTIONS)
  string(REGEX MATCHALL "--(amdgpu-target|offload-arch)=[a-z0-9]+" gpu "${options}")
  set_property(TARGET Kokkos::kokkos APPEND PROPERTY INTERFACE_LINK_OPTIONS ${gpu})

  set(device_compiler "${Kokkos_CXX_COMPILER}")
  if(Kokkos_CXX_COMPILER_ID STREQUAL "NVIDIA")
    find_program(nvcc_wrapper nvcc_wrapper REQUIRED NO_CACHE
                 HINTS "${Kokkos_DIR}/../../../bin" "${Kokkos_DIR}/../../../../bin")
    set(device_compiler "${nvcc_wrapper}")
  endif()
  set(launcher bash "${PROJECT_SOURCE_DIR}/cmake/device-launcher.sh" "${device_compiler}"
               "${CMAKE_CXX_COMPILER}")
  set(CMAKE_CXX_COMPILER_LAUNCHER ${launcher} ${CMAKE_CXX_COMPILER_LAUNCHER})
  set(CMAKE_CXX_LINKER_LAUNCHER ${launcher})
endif()
