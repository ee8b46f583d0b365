#pragma once

#include "problem.hpp"

namespace aqwake::state {

/// The blocks [first_block, end_block) of one process; none if there are too few to go round.
struct Slab {
  int first_block = 0, end_block = 0;

  int blocks() const { return end_block - first_block; }
  bool holds(int block) const { return block >= first_block && block < end_block; }
};

/// Slab number `index` of `count` that cost about the same, with the beams as loaded.
Slab balanced_slab(const Problem& problem, int index, int count);

} // namespace aqwake::state
