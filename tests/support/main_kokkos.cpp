#include "run_session.hpp"

#include <Kokkos_Core.hpp>

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return aqwake::testing::run_session(argc, argv);
}
