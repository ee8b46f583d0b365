#include "kernels/beams/push_beams.hpp"
#include "solo.hpp"

namespace aqwake::solver::solo {
namespace {

using namespace kernels;

template <Geometry geometry, bool full>
[[gnu::flatten]] void push(const Lane& lane) {
  kernels::push_beams<geometry, full>(Solo{}, lane);
}

} // namespace

void push_beams(const Lane& lane) {
  with_beam_model(lane.all.physics, [&](auto geometry, auto full) {
    push<decltype(geometry)::value, decltype(full)::value>(lane);
  });
}

} // namespace aqwake::solver::solo
