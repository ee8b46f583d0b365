# One target per folder.

set(AQWAKE_HEADER_LINKS "${PROJECT_BINARY_DIR}/headers" CACHE PATH
    "Links to each folder's headers; builds that share it also share ccache's objects")
mark_as_advanced(AQWAKE_HEADER_LINKS)

# aqwake_add_folders(folder...) adds those of the folders that have a CMakeLists.txt.
function(aqwake_add_folders)
  foreach(folder IN LISTS ARGN)
    file(GLOB found CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.tx[t]")
    if(found)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()

# aqwake_add_library(NAME [SOURCES file...] [PUBLIC dependency...] [PRIVATE dependency...])
#
# Makes aqwake_NAME from the current folder, header-only if it has no sources. Its users include
# "NAME/file.hpp" through a folder that holds a link to this folder alone, so a header of a library
# that they do not link is not found.
function(aqwake_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "aqwake_add_library(${name}): unexpected ${arg_UNPARSED_ARGUMENTS}")
  endif()
  set(target aqwake_${name})
  set(links "${AQWAKE_HEADER_LINKS}/${name}")
  file(MAKE_DIRECTORY "${links}")
  file(REAL_PATH "${links}/${name}" linked)
  file(REAL_PATH "${CMAKE_CURRENT_SOURCE_DIR}" wanted)
  if(NOT linked STREQUAL wanted)
    file(CREATE_LINK "${wanted}" "${links}/${name}" SYMBOLIC)
  endif()

  if(arg_SOURCES)
    set(scope PUBLIC)
    add_library(${target} STATIC ${arg_SOURCES})
    target_link_libraries(${target} PRIVATE ${arg_PRIVATE})
    # Only code that sees Kokkos repays the compile time of -O3.
    set(sees_kokkos "$<IN_LIST:KOKKOS_DEPENDENCE,$<TARGET_PROPERTY:COMPILE_DEFINITIONS>>")
    target_compile_options(${target} PRIVATE "$<$<AND:$<CONFIG:Release>,$<NOT:${sees_kokkos}>>:-O2>")
    set_property(GLOBAL APPEND PROPERTY AQWAKE_LIBRARIES ${target})
  else()
    set(scope INTERFACE)
    add_library(${target} INTERFACE)
  endif()
  target_include_directories(${target} ${scope} "${links}" "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(${target} ${scope} ${arg_PUBLIC})
endfunction()
