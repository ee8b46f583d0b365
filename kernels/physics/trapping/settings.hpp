#pragma once

namespace aqwake::kernels::trapping {

/// Its presence turns the module on. The last of the moving beams takes the trapped electrons.
struct Settings {};

/// What jets hand over in a layer of a step: the weight, and its kinetic energy per unit of s.
struct Tally {
  double weight = 0, energy = 0;
};

} // namespace aqwake::kernels::trapping
