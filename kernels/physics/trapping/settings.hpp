#pragma once

namespace aqwake::kernels::trapping {

/// Its presence turns the module on. The last of the moving beams takes the trapped electrons.
struct Settings {};

/// What jets hand over in a layer of a step: the weight, and its kinetic energy per unit of s.
struct Tally {
  double weight = 0, energy = 0;
};

/// What the fast electrons of the plasma do in a layer of a step, per unit of s.
struct FastTally {
  double flux = 0, carried = 0; ///< the weight and the kinetic energy that cross the layer
  double stored = 0;            ///< the kinetic energy that crosses the plane z within it
  double to_wall = 0, to_beam = 0;
};

} // namespace aqwake::kernels::trapping
