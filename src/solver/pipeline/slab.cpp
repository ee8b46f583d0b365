#include "slab.hpp"

#include "kernels/beams/beam_pool.hpp"

#include <algorithm>
#include <numeric>

namespace aqwake::solver {
namespace {

// Measured costs, in pushes of one jet across one layer.
constexpr double node_cost = 2;
constexpr double particle_cost = 8;

} // namespace

int block_of(const state::BeamParticle& particle, const state::Grid& grid) {
  const int layer = kernels::layer_of(particle.zeta, 1 / grid.dzeta());
  return layer > grid.layers() ? grid.blocks() : (layer - 1) / kernels::block_layers;
}

Slab balanced_slab(const state::Problem& problem, int index, int count) {
  const int blocks = problem.grid.blocks();
  double layer_cost = node_cost * problem.grid.nodes();
  for (const state::JetFamily& family : problem.plasma.families) {
    layer_cost += static_cast<double>(family.size());
  }
  std::vector<double> cost(blocks + 1, layer_cost * kernels::block_layers);
  for (const state::Beam& beam : problem.beams) {
    if (count > 1 && !beam.rigid) {
      for (const state::BeamParticle& particle : beam.particles) {
        cost[block_of(particle, problem.grid)] += particle_cost;
      }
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

} // namespace aqwake::solver
