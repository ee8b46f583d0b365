#pragma once

#include "kernels/physics/radiation/settings.hpp"

#include <vector>

namespace aqwake::physics::radiation {

/// In Beam::modules.
using kernels::radiation::Radiator;

/// In StepReport::modules: the bins of each of Problem::beams, summed since this process started.
struct Radiated {
  std::vector<std::vector<double>> bins;
};

} // namespace aqwake::physics::radiation
