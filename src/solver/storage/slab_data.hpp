#pragma once

#include "beam_pools.hpp"

namespace aqwake::solver {

/// All that one process holds of a run.
struct SlabData {
  SlabData(const state::Problem& whole, const state::Slab& own, const Division& division)
      : problem(whole), slab(own), order(problem), storage(problem, order, slab, division),
        pools(storage, problem, slab) {}

  const state::Problem& problem;
  state::Slab slab;
  JetOrder order;
  Storage storage;
  BeamPools pools;
};

} // namespace aqwake::solver
