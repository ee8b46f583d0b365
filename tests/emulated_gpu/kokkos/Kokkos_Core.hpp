#pragma once

// A stand-in for the part of Kokkos that the solver uses, on the emulated GPU of ../device.
// docs/gpu.md says what it checks.

#include "Kokkos_Macros.hpp"
#include "emulated_runtime.hpp"
#include "emulated_teams.hpp"
#include "emulated_views.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>

namespace Kokkos {

using std::abs;
using std::complex;
using std::conj;

} // namespace Kokkos
