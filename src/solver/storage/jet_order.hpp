#pragma once

#include "kernels/jets/jet_arrays.hpp"
#include "state/problem.hpp"

#include <cstddef>
#include <vector>

namespace aqwake::solver {

/// Where each jet lies in a lane's tiles.
///
/// Neighbours in the lattice deposit on the same nodes, and each would wait for the store of the
/// one before. So jets that follow each other in memory start three cells apart, on a line. Every
/// family is filled up to whole tiles with weightless jets.
class JetOrder {
public:
  explicit JetOrder(const state::Problem& problem);

  int components() const { return components_; }
  int tiles() const { return first_tile_.back(); }
  int first_tile(std::size_t family) const { return first_tile_[family]; }
  int tiles(std::size_t family) const { return first_tile_[family + 1] - first_tile_[family]; }
  /// The numbers in one lane's jets.
  std::size_t size() const { return std::size_t(tiles()) * kernels::tile_jets * components_; }

  /// The places of a family's jets.
  const std::vector<int>& places(std::size_t family) const { return places_[family]; }
  std::size_t offset(int place, kernels::JetComponent component) const {
    return kernels::jet_offset(place, components_) +
           static_cast<int>(component) * kernels::tile_jets;
  }

private:
  int components_;
  std::vector<int> first_tile_;
  std::vector<std::vector<int>> places_;
};

} // namespace aqwake::solver
