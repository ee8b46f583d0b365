#include "beam.hpp"

#include "kernels/geometry/shape.hpp"

#include <cmath>

namespace aqwake::state {

int block_of(const BeamParticle& particle, const Grid& grid) {
  const int layer = kernels::layer_of(particle.zeta, 1 / grid.dzeta());
  return layer > grid.layers() ? grid.blocks() : (layer - 1) / kernels::block_layers;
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
