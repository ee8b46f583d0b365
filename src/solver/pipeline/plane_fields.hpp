#pragma once

#include "solver/module.hpp"

#include <map>

namespace aqwake::solver {

/// Interpolates the fields of tilted steps onto planes of z, in the slab that solves them. A
/// plane's blocks are held until the step that completes the plane passes them.
class PlaneFields {
public:
  PlaneFields(const SlabData& data, const Modules& modules);

  /// Whether a plane that shows fields has any use for a block of a step.
  bool needs(const state::Step& step, int block) const;
  /// Takes a solved block, and calls `show` with it as it is on each plane that is complete.
  void take(const state::Step& step, int block, const FieldBlock& solved,
            const std::function<void(const state::Step& plane, const FieldBlock&)>& show);

  /// What is held, for a checkpoint: [plane, block, count, so many values] for each block.
  std::vector<double> stored() const;
  /// Takes in one such block, if it is of this slab.
  void restore(int plane, int block, const std::vector<double>& values);

private:
  bool concerns(const state::Step& step, int block, int plane) const;
  std::vector<Series> series_of(FieldBlock& block) const;
  void complete(const std::vector<float>& sums, const FieldBlock& solved);

  const state::Problem& problem_;
  state::Slab slab_;
  const Modules& modules_;
  /// By plane and block: the weight that each layer has had so far, then the weighted sums of each
  /// series. Meshes are written in single precision.
  std::map<std::pair<int, int>, std::vector<float>> held_;
  FieldBlock block_;
};

} // namespace aqwake::solver
