#pragma once

#include "state/problem.hpp"

namespace aqwake::solver {

/// The blocks [first_block, end_block) of one process; none if there are too few to go round.
struct Slab {
  int first_block = 0, end_block = 0;

  int blocks() const { return end_block - first_block; }
};

/// Slab number `index` of `count` that cost about the same, with the beams as loaded.
Slab balanced_slab(const state::Problem& problem, int index, int count);

/// The block in which a particle lies; past the last if it is behind the window.
int block_of(const state::BeamParticle& particle, const state::Grid& grid);

} // namespace aqwake::solver
