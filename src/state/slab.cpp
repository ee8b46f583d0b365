#include "slab.hpp"

#include <algorithm>
#include <numeric>

namespace aqwake::state {
namespace {

// Measured costs, in pushes of one jet across one layer.
constexpr double node_cost = 2;
constexpr double particle_cost = 8;

} // namespace

Slab balanced_slab(const Problem& problem, int index, int count) {
  const int blocks = problem.grid.blocks();
  const double layer_cost =
      node_cost * problem.grid.nodes() + static_cast<double>(problem.plasma.jets());
  std::vector<double> cost(blocks + 1, layer_cost * kernels::block_layers);
  for (const Beam& beam : problem.beams) {
    for (std::size_t block = 0; !beam.rigid && block < beam.census.in_block.size(); ++block) {
      cost[block] += particle_cost * static_cast<double>(beam.census.in_block[block]);
    }
  }
  cost.pop_back();
  const double share = std::accumulate(cost.begin(), cost.end(), 0.0) / count;
  // A block goes to the slab in which its middle lies.
  Slab slab;
  double before = 0;
  for (const double own : cost) {
    const int owner = std::min(static_cast<int>((before + own / 2) / share), count - 1);
    slab.first_block += int{owner < index};
    slab.end_block += int{owner <= index};
    before += own;
  }
  return slab;
}

} // namespace aqwake::state
