#include "jet_order.hpp"

#include <algorithm>

namespace aqwake::solver {
namespace {

/// Jets that are deposited before a node comes up again: enough to cover a store's latency, and few
/// enough that the fast jets of a wake share tiles.
constexpr int independent_jets = 8;

std::vector<int> interleave(int count, int stride, int first_place) {
  std::vector<int> places(count);
  int place = first_place;
  for (int begin = 0; begin < count; begin += stride * independent_jets) {
    const int end = std::min(begin + stride * independent_jets, count);
    for (int phase = 0; phase < stride; ++phase) {
      for (int jet = begin + phase; jet < end; jet += stride) {
        places[jet] = place++;
      }
    }
  }
  return places;
}

} // namespace

JetOrder::JetOrder(const state::Problem& problem)
    : components_(kernels::jet_components(problem.grid.geometry(), problem.model.out_of_plane)),
      first_tile_{0} {
  for (const state::JetFamily& family : problem.plasma.families) {
    const int count = static_cast<int>(family.size());
    places_.push_back(interleave(count,
                                 is_volume(problem.grid.geometry()) ? 1 : 3 * family.per_cell,
                                 tiles() * kernels::tile_jets));
    first_tile_.push_back(tiles() + (count + kernels::tile_jets - 1) / kernels::tile_jets);
  }
}

} // namespace aqwake::solver
