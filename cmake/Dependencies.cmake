# Libraries other than Kokkos. cmake/setup/packages.sh lists their Debian packages.
find_package(Threads REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(CLI11 2 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(PkgConfig REQUIRED)
# libzip's CMake package fails unless its command-line tools are installed too.
pkg_check_modules(AQWAKE_ARCHIVES REQUIRED IMPORTED_TARGET GLOBAL libzip liblzf)

# Some distributions ship muparser without its CMake package.
find_package(muparser QUIET)
if(NOT TARGET muparser::muparser)
  pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)
  add_library(muparser::muparser ALIAS PkgConfig::muparser)
endif()

set(MPI_CXX_SKIP_MPICXX ON)
if(AQWAKE_MPI STREQUAL "AUTO")
  find_package(MPI COMPONENTS CXX)
  # Shadows the cache entry, so that the folders read a plain yes or no.
  set(AQWAKE_MPI ${MPI_CXX_FOUND})
elseif(AQWAKE_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
add_compile_definitions(AQWAKE_WITH_MPI=$<BOOL:${AQWAKE_MPI}>)
