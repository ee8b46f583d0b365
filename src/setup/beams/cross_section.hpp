#pragma once

#include "state/grid.hpp"

#include <array>
#include <vector>

namespace aqwake::setup {

/// A Gaussian spot of unit charge, in plasma units. Planar geometry ignores y.
struct Spot {
  std::array<double, 2> centre{}, sigma{};
  double aperture = 0; ///< there is no charge further from the axis
};

/// The spot's density on the nodes, averaged over angle in a cylinder. Σ density·Grid::volume is
/// the charge within the aperture and the walls. A resolved spot is sampled at the nodes, which
/// does not broaden it; a narrower one is deposited as particles are.
std::vector<double> cross_section(const Spot& spot, const state::Grid& grid);

struct Abscissa {
  double position, weight;
};

/// Points that stand for a normal distribution on cells of size dx. Their weights add up to one.
std::vector<Abscissa> normal_quadrature(double centre, double sigma, double dx);

} // namespace aqwake::setup
