find_package(Kokkos REQUIRED)
find_package(KokkosKernels REQUIRED)
get_target_property(kokkos_target Kokkos::kokkos ALIASED_TARGET)
set_property(TARGET Kokkos::kokkos APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS KOKKOS_DEPENDENCE)
