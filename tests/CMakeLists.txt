set(AQWAKE_PYTHON "" CACHE FILEPATH
    "A Python that has tests/requirements.txt; if empty, one is set up in the user's cache")
set(AQWAKE_EXCHANGE_PYTHON "" CACHE FILEPATH "The same for tests/exchange/requirements.txt")
set(other_builds SERIAL SINGLE EMULATED)
foreach(build IN LISTS other_builds)
  set(AQWAKE_${build} "" CACHE FILEPATH "That preset's program, to compare results with")
endforeach()

# ctest runs tests side by side, so each gets one thread unless it asks for more.
set(AQWAKE_TEST_ENVIRONMENT OMP_NUM_THREADS=1 OMP_PROC_BIND=false)
if(AQWAKE_MPI)
  # Open MPI refuses to run as root, as in a container, or with more ranks than cores. It also pins
  # the ranks of tests that run side by side to the same cores.
  list(APPEND AQWAKE_TEST_ENVIRONMENT "AQWAKE_MPIEXEC=${MPIEXEC_EXECUTABLE}"
       OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
       OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
       PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
endif()

add_subdirectory(support)
if(TARGET emulated_gpu)
  aqwake_add_folders(emulated_gpu)
elseif(KokkosKernels_FOUND)
  aqwake_add_folders(kernels)
endif()
aqwake_add_folders(unit/input unit/io unit/state unit/setup unit/solver unit/parallel
                   unit/diagnostics unit/run formats physics cli install release)

# Every pytest file is one ctest test, named FOLDER/NAME.
set(cached_python bash "${PROJECT_SOURCE_DIR}/cmake/setup/python.sh")
set(usual_python ${AQWAKE_PYTHON})
if(NOT usual_python)
  set(usual_python ${cached_python} "${CMAKE_CURRENT_SOURCE_DIR}/requirements.txt")
endif()
set(exchange_python ${AQWAKE_EXCHANGE_PYTHON})
if(NOT exchange_python)
  set(exchange_python ${cached_python} "${CMAKE_CURRENT_SOURCE_DIR}/exchange/requirements.txt")
endif()
set(environment ${AQWAKE_TEST_ENVIRONMENT} MPLBACKEND=Agg PYTHONDONTWRITEBYTECODE=1
    "AQWAKE=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/aqwake" "AQWAKE_BUILD_DIR=${PROJECT_BINARY_DIR}"
    "AQWAKE_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
foreach(build IN LISTS other_builds)
  list(APPEND environment "AQWAKE_${build}=${AQWAKE_${build}}")
endforeach()

set(seconds 1200)
if(AQWAKE_SANITIZERS)
  set(seconds 7200) # the kernels are some 30 times slower
endif()

file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "*/test_*.py")
foreach(file IN LISTS files)
  string(REGEX REPLACE "/test_(.*)\\.py$" "/\\1" name "${file}")
  set(python ${usual_python})
  if(name MATCHES "^exchange/")
    set(python ${exchange_python})
    list(APPEND exchange_tests ${name})
  endif()
  add_test(NAME ${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
           COMMAND ${python} -m pytest -q -ra -p no:cacheprovider "tests/${file}")
  set_tests_properties(${name} PROPERTIES LABELS python ENVIRONMENT "${environment}"
                       TIMEOUT ${seconds})
  if(name MATCHES "^(python|exchange)/")
    list(APPEND package_tests ${name})
  endif()
endforeach()

# The other codes need Python 3.11, and a machine with its own AQWAKE_PYTHON cannot fetch them.
if(NOT AQWAKE_EXCHANGE_PYTHON AND (AQWAKE_PYTHON OR Python_VERSION VERSION_LESS 3.11))
  set_property(TEST ${exchange_tests} PROPERTY DISABLED ON)
endif()

set_property(TEST ${package_tests} APPEND PROPERTY ENVIRONMENT
             "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
if(NOT TARGET aqwake_python)
  set_property(TEST ${package_tests} PROPERTY DISABLED ON)
elseif(AQWAKE_SANITIZERS)
  # The interpreter is not instrumented, and never frees all its memory.
  foreach(library asan stdc++)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${library}.so
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preload "${path} ")
  endforeach()
  set_property(TEST ${package_tests} release/interfaces APPEND PROPERTY ENVIRONMENT
               "LD_PRELOAD=${preload}" ASAN_OPTIONS=detect_leaks=0)
endif()
