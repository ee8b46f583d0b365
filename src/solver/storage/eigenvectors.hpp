#pragma once

#include <vector>

namespace aqwake::solver {

struct Spectrum {
  std::vector<double> values;
  std::vector<std::vector<double>> vectors; ///< one for each value, of unit length
};

/// Of a symmetric tridiagonal matrix. `beside[i]` joins the rows i and i + 1.
Spectrum spectrum_of(std::vector<double> diagonal, std::vector<double> beside);

} // namespace aqwake::solver
