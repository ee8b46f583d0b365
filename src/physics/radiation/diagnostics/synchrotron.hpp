#pragma once

namespace aqwake::physics::radiation {

/// The share of a particle's synchrotron power per unit of x = ω/ω_c: (9√3/8π)·x·∫ₓ^∞ K_{5/3}.
double synchrotron_share(double x);

} // namespace aqwake::physics::radiation
