#include "kernels/beams/push_beams.hpp"
#include "serial_kernels.hpp"

namespace aqwake::solver::serial {
namespace {

using namespace kernels;

template <Geometry geometry, BeamModel model>
[[gnu::flatten]] void push(const kernels::Modules& modules, const Lane& lane) {
  kernels::push_beams<geometry, model>(SerialWorker{}, modules, lane);
}

} // namespace

void push_beams(const kernels::Modules& modules, const Lane& lane) {
  with_beam_model(lane.all.physics, [&](auto geometry, auto model) {
    push<decltype(geometry)::value, decltype(model)::value>(modules, lane);
  });
}

} // namespace aqwake::solver::serial
