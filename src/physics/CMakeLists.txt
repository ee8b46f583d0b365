# Each module is a folder here, and one in kernels/physics if it has kernels. At every hook the
# modules are called in this order.
set(modules mobile_ions resolved_laser envelope ionisation trapping radiation beamline spin
    scattering beam_loading)

# A module's part for a layer is LAYER.cpp, with any further sources in LAYER/. It is compiled into
# that layer's target, so it can use only what the layer can.
foreach(layer input setup solver diagnostics run)
  if(NOT TARGET aqwake_${layer})
    continue()
  endif()
  set(declarations "")
  set(factories "")
  foreach(module IN LISTS modules)
    file(GLOB sources CONFIGURE_DEPENDS "${module}/${layer}.cp[p]" "${module}/${layer}/*.cpp")
    if(sources)
      target_sources(aqwake_${layer} PRIVATE ${sources})
      string(APPEND declarations
             "namespace ${module} { ${layer}::ModuleFactory make_${layer}_module; }\n")
      string(APPEND factories "&physics::${module}::make_${layer}_module, ")
    endif()
  endforeach()
  configure_file(factories.cpp.in ${layer}_factories.cpp @ONLY)
  target_sources(aqwake_${layer} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${layer}_factories.cpp")
endforeach()

# Host code that needs the kernels' equations, and so Kokkos, lies in a module's folder state/.
if(TARGET aqwake_state)
  file(GLOB sources CONFIGURE_DEPENDS "*/state/*.cpp")
  target_sources(aqwake_state PRIVATE ${sources})
endif()

# For tests and for modules that use each other, as "physics/MODULE/file.hpp".
aqwake_add_library(physics)
foreach(layer input setup solver diagnostics run)
  if(TARGET aqwake_${layer})
    set_property(TARGET aqwake_${layer} APPEND PROPERTY INCLUDE_DIRECTORIES "${AQWAKE_HEADER_LINKS}/physics")
  endif()
endforeach()
