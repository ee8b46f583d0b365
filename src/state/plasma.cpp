#include "plasma.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::state {
namespace {

/// A plasma that touches the wall grows a mode there.
constexpr int empty_cells = 3;

} // namespace

JetFamily make_lattice(const Grid& grid, int per_cell,
                       const std::function<bool(double)>& occupied) {
  JetFamily family;
  family.per_cell = per_cell;
  family.node_volume.assign(grid.nodes(), 0);
  std::vector<double> flow(grid.nodes(), 0);
  const int cells = grid.nodes() - 1;
  const int first_filled = has_axis(grid.geometry()) ? 0 : empty_cells;
  for (int cell = 0; cell < cells; ++cell) {
    // Jets move less than a wide cell, and two are enough to follow that.
    const double widening = (grid.x()[cell + 1] - grid.x()[cell]) / grid.dx();
    const int count =
        std::max(std::min(per_cell, 2), static_cast<int>(std::lround(per_cell / widening)));
    for (int k = 0; k < count; ++k) {
      const auto at = [&](double fraction) { return grid.position(cell + (k + fraction) / count); };
      const double x = at(0.5);
      const double volume = grid.volume_between(at(0), at(1));
      grid.deposit(x, volume, family.node_volume);
      grid.deposit(x, volume * x, flow, -1);
      if (cell >= first_filled && cell < cells - empty_cells && (!occupied || occupied(x))) {
        family.x.push_back(x);
        family.volume.push_back(volume);
        family.rank_in_cell.push_back(std::abs(2 * k - count + 1) - int{2 * k + 1 > count});
        family.jets_in_cell.push_back(count);
      }
    }
  }
  family.odd_node_volume = family.node_volume;
  for (int node = 1; has_axis(grid.geometry()) && node < cells - 1; ++node) {
    family.odd_node_volume[node] = flow[node] / grid.x()[node];
  }
  return family;
}

std::size_t Plasma::jets() const {
  std::size_t count = 0;
  for (const JetFamily& family : families) {
    count += family.size();
  }
  return count;
}

} // namespace aqwake::state
