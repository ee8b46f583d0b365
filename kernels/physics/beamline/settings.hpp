#pragma once

#include "common/instruction.hpp"

#include <cmath>
#include <vector>

namespace aqwake::kernels::beamline {

/// An element's field, in plasma units and in its own frame, which is shifted and turned.
///
///     B_x = bx_y·y          B_y = by + by_x·x          B_z = bz
///
/// Beyond `radius` that falls as the field outside a wire does. Formulas may add to it.
struct Element {
  double start = 0, end = 0;
  double x = 0, y = 0, cos = 1, sin = 0;
  double by = 0, by_x = 0, bx_y = 0, bz = 0;
  double radius = HUGE_VAL;
  /// The programs of E_x, E_y, E_z, B_x, B_y and B_z lie between these places of the code.
  int programs[7] = {};
  double gradient = 0;   ///< the largest of its transverse force
  double per_length = 0; ///< the least rate, along z, at which it counts as turning a particle
};

/// Formulas are in SI.
struct Scales {
  double metres = 1, per_volt_per_metre = 1, per_tesla = 1;
};

/// Its presence turns the module on.
struct Settings {
  std::vector<Element> elements; ///< by rising start
  std::vector<Instruction> code;
  Scales scales;
};

} // namespace aqwake::kernels::beamline
