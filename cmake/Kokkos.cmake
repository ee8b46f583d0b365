# Finds Kokkos and Kokkos Kernels with the wanted back end, or builds them into the user's cache.

set(AQWAKE_BACKEND any CACHE STRING "Kokkos back end; 'any' takes the one that is installed")
set(backends any serial openmp cuda hip emulated)
set_property(CACHE AQWAKE_BACKEND PROPERTY STRINGS ${backends})
if(NOT AQWAKE_BACKEND IN_LIST backends)
  list(JOIN backends ", " backends)
  message(FATAL_ERROR "AQWAKE_BACKEND is '${AQWAKE_BACKEND}'; choose one of ${backends}.")
endif()
set(AQWAKE_GPU_ARCH "" CACHE STRING "Kokkos' name of the GPU, if Kokkos is built here")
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

# Sets Kokkos_DIR and KokkosKernels_DIR in the caller, if an installed pair suits.
function(aqwake_choose_installed_kokkos)
  aqwake_list_installations(KokkosKernels)
  set(kernels_configs "${configs}")
  aqwake_list_installations(Kokkos)
  foreach(config version IN ZIP_LISTS configs versions)
    cmake_path(GET config PARENT_PATH folder)
    aqwake_default_backend("${folder}" backend)
    if(NOT backend OR version VERSION_LESS 3.4)
      message(STATUS "Passing over ${folder}: not a stand-alone Kokkos 3.4 or later")
    elseif(NOT AQWAKE_BACKEND MATCHES "^(any|${backend})$")
      message(STATUS "Passing over ${folder}: its back end is ${backend}, not ${AQWAKE_BACKEND}")
    elseif(NOT kernels_configs)
      message(STATUS "Passing over ${folder}: Kokkos Kernels is not installed")
    else()
      set(kernels_folder "${folder}/../KokkosKernels")
      if(NOT EXISTS "${kernels_folder}")
        list(GET kernels_configs 0 kernels_config)
        cmake_path(GET kernels_config PARENT_PATH kernels_folder)
      endif()
      set(Kokkos_DIR "${folder}" CACHE PATH "Kokkos' CMake package" FORCE)
      set(KokkosKernels_DIR "${kernels_folder}" CACHE PATH "Kokkos Kernels' CMake package" FORCE)
      return()
    endif()
  endforeach()
endfunction()

function(aqwake_build_kokkos)
  string(REPLACE any openmp backend ${AQWAKE_BACKEND})
  set(status 1)
  if(AQWAKE_BUILD_KOKKOS)
    execute_process(
      COMMAND ${CMAKE_COMMAND} -E env "CXX=${CMAKE_CXX_COMPILER}"
              bash "${PROJECT_SOURCE_DIR}/cmake/setup/kokkos.sh" ${backend} ${AQWAKE_GPU_ARCH}
      OUTPUT_VARIABLE prefix OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE status)
  endif()
  if(NOT status EQUAL 0)
    message(FATAL_ERROR
      "Found no Kokkos and Kokkos Kernels (3.4 or later) with the ${backend} back end. Install "
      "them, for example with 'spack install kokkos-kernels', and load them or add their prefixes "
      "to CMAKE_PREFIX_PATH. See docs/install.md.")
  endif()
  # Not cached: the next run chooses again, so it follows a new GPU or a newly loaded module.
  set(Kokkos_DIR "${prefix}/lib/cmake/Kokkos" PARENT_SCOPE)
  set(KokkosKernels_DIR "${prefix}/lib/cmake/KokkosKernels" PARENT_SCOPE)
endfunction()

if(AQWAKE_BACKEND STREQUAL "emulated")
  include(cmake/EmulatedGpu.cmake)
else()
  aqwake_choose_installed_kokkos()
  if(NOT Kokkos_DIR)
    aqwake_build_kokkos()
  endif()
  set(Kokkos_LAUNCH_COMPILER OFF) # device-launcher.sh does its job, for HIP too
  find_package(Kokkos REQUIRED CONFIG)
  find_package(KokkosKernels REQUIRED CONFIG)
  message(STATUS "Kokkos ${Kokkos_VERSION}: ${Kokkos_DIR}")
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

if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  set_property(TARGET Kokkos::kokkos APPEND PROPERTY INTERFACE_LINK_OPTIONS -DKOKKOS_DEPENDENCE)
  # Unless the link names the GPU too, hipcc looks for one and prints a traceback if there is none.
  get_target_property(options Kokkos::kokkoscore INTERFACE_COMPILE_OPTIONS)
  string(REGEX MATCHALL "--amdgpu-target=[a-z0-9]+" gpu "${options}")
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
