#include "beam.hpp"

#include "kernels/geometry/shape.hpp"

#include <cmath>

namespace aqwake::state {

int layer_of(const BeamParticle& particle, const Grid& grid) {
  return kernels::layer_of(particle.zeta, 1 / grid.dzeta());
}

int block_of(const BeamParticle& particle, const Grid& grid) {
  const int layer = layer_of(particle, grid);
  return layer > grid.layers() ? grid.blocks() : (layer - 1) / kernels::block_layers;
}

double RigidCurrent::current_in(int layer, const Grid& grid) const {
  const std::size_t row = is_volume(grid.geometry()) ? grid.axes()[1].x().size() : 1;
  const double* value = &jz[scales.empty() ? std::size_t(layer) * nodes * nodes_y : 0];
  double current = 0;
  for (int i = first_node; i < first_node + nodes; ++i) {
    for (int j = first_node_y; j < first_node_y + nodes_y; ++j) {
      current += *value++ * grid.volume()[i * row + j];
    }
  }
  return current * (scales.empty() ? 1 : scales[layer]);
}

void BeamCensus::add(const BeamParticle& particle, const Grid& grid) {
  if (count++ == 0) {
    first = particle;
    in_block.assign(grid.blocks() + 1, 0);
  }
  ++in_block[block_of(particle, grid)];
  weight += particle.weight;
  zeta += particle.weight * particle.zeta;
  gamma += particle.weight * particle.gamma;
  position += particle.weight * (std::abs(particle.x) + std::abs(particle.y));
  momentum += particle.weight * (std::abs(particle.px) + std::abs(particle.py));
}

} // namespace aqwake::state
