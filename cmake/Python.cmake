# The Python package: for a wheel if pip runs CMake, or else in python/ of the build folder, where
# the tests import it.

if(SKBUILD)
  set(need REQUIRED)
elseif(AQWAKE_TESTS)
  set(need QUIET)
  # The tests' interpreter, which setup/python.sh takes from PATH.
  find_program(python3 python3 NO_CACHE NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH)
  if(AQWAKE_PYTHON)
    set(Python_EXECUTABLE "${AQWAKE_PYTHON}")
  elseif(python3)
    set(Python_EXECUTABLE "${python3}")
  endif()
else()
  return()
endif()

find_package(Python 3.10 ${need} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  set(PYBIND11_NOPYTHON ON) # only its headers are used
  find_package(pybind11 2.10 CONFIG ${need})
endif()
if(NOT pybind11_FOUND)
  message(STATUS "No Python headers or no pybind11, so the Python package's tests are disabled")
  return()
endif()

set(package "${PROJECT_BINARY_DIR}/python/aqwake")
Python_add_library(aqwake_python MODULE WITH_SOABI python/core.cpp)
target_link_libraries(aqwake_python PRIVATE aqwake_run pybind11::headers)
target_compile_options(aqwake_python PRIVATE -O0) # it only passes calls on
set_target_properties(aqwake_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY "${package}" INSTALL_RPATH_USE_LINK_PATH ON)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Another extension may bring a Kokkos of its own.
  target_link_options(aqwake_python PRIVATE LINKER:--exclude-libs,ALL)
endif()
add_dependencies(aqwake_python aqwake_cli)

if(SKBUILD)
  install(TARGETS aqwake_python DESTINATION aqwake COMPONENT python)
  install(TARGETS aqwake_cli DESTINATION aqwake/bin COMPONENT python)
  install(DIRECTORY inputs DESTINATION aqwake COMPONENT python PATTERN __pycache__ EXCLUDE)
  if(font_license)
    install(FILES "${font_license}" DESTINATION aqwake RENAME LICENSE.font COMPONENT python)
  endif()
else()
  file(MAKE_DIRECTORY "${package}")
  set(subpackages adapters picmi)
  file(GLOB sources CONFIGURE_DEPENDS python/aqwake/*.py python/aqwake/*.pyi python/aqwake/py.typed)
  list(TRANSFORM subpackages PREPEND "${PROJECT_SOURCE_DIR}/python/aqwake/")
  foreach(source IN LISTS sources subpackages
                 ITEMS "${PROJECT_SOURCE_DIR}/inputs" "${PROJECT_BINARY_DIR}/bin")
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
  endforeach()
endif()
