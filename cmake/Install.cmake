# Installation and packages: the program, the library behind include/aqwake, and example decks.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Libraries from site modules stay findable after the modules are unloaded.
set(link_path_as_rpath INSTALL_RPATH_USE_LINK_PATH ON)

if(TARGET aqwake_cli)
  set_target_properties(aqwake_cli PROPERTIES ${link_path_as_rpath})
  install(TARGETS aqwake_cli)
endif()

if(TARGET aqwake_run)
  # One shared library holds every folder and Kokkos, so that its users need neither the
  # dependencies' CMake packages nor a GPU compiler.
  get_property(libraries GLOBAL PROPERTY AQWAKE_LIBRARIES)
  list(REMOVE_ITEM libraries aqwake_cli aqwake_support)
  list(TRANSFORM libraries REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE objects)
  add_library(aqwake SHARED ${objects})
  add_library(aqwake::aqwake ALIAS aqwake)
  target_link_libraries(aqwake PRIVATE ${libraries})
  target_compile_features(aqwake PUBLIC cxx_std_17)
  target_include_directories(aqwake PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  set_target_properties(aqwake PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib" ${link_path_as_rpath})

  set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/aqwake")
  install(TARGETS aqwake EXPORT aqwake)
  install(EXPORT aqwake NAMESPACE aqwake:: FILE aqwakeConfig.cmake DESTINATION "${package_folder}")
  write_basic_package_version_file(aqwakeConfigVersion.cmake COMPATIBILITY SameMinorVersion)
  install(FILES "${PROJECT_BINARY_DIR}/aqwakeConfigVersion.cmake" DESTINATION "${package_folder}")
  install(DIRECTORY include/aqwake TYPE INCLUDE)
endif()

install(DIRECTORY inputs DESTINATION "${CMAKE_INSTALL_DATADIR}/aqwake" OPTIONAL
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC PATTERN site EXCLUDE PATTERN assets EXCLUDE)
install(FILES LICENSE README.md TYPE DOC OPTIONAL)

# The font is compiled into the binaries, and its licence asks that its notice go with them.
find_file(AQWAKE_FONT_LICENSE DOC "The licence notice of AQWAKE_FONT"
          NAMES doc/fonts-dejavu-core/copyright licenses/dejavu-sans-fonts/LICENSE
                licenses/ttf-dejavu/LICENSE PATH_SUFFIXES share)
if(AQWAKE_FONT_LICENSE)
  file(REAL_PATH "${AQWAKE_FONT_LICENSE}" font_license)
  install(FILES "${font_license}" TYPE DOC RENAME LICENSE.font)
else()
  install(CODE [[message(WARNING "The licence notice of the compiled-in font was not found. Before "
                 "passing these binaries on, name it with -DAQWAKE_FONT_LICENSE=FILE.")]])
endif()

set(CPACK_GENERATOR TGZ)
find_program(AQWAKE_SHLIBDEPS dpkg-shlibdeps)
if(AQWAKE_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_FILE_NAME
    "aqwake-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_PACKAGE_VENDOR "The aqwake authors")
set(CPACK_PACKAGE_CONTACT "The aqwake authors")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(AQWAKE_MPI)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
include(CPack)
