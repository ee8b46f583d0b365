#pragma once

namespace aqwake::physics::radiation {

/// In Beam::modules: dγ/ds = −value·γ²·F², with F the transverse force on a unit charge.
struct Strength {
  double value = 0;
};

} // namespace aqwake::physics::radiation
