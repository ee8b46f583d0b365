#include "solo.hpp"

namespace aqwake::solver::solo {
namespace {

using namespace kernels;

template <class Model, bool advanced>
[[gnu::flatten]] void push(const Lane& lane, int part, PushMode mode) {
  JetPush<Model, advanced, Solo>(lane, part, mode)(Solo{}, grid_of(lane, part));
}

} // namespace

Push push_for(const Physics& physics) {
  Push chosen = nullptr;
  with_jet_model(physics, [&](auto model, auto advanced) {
    chosen = &push<decltype(model), decltype(advanced)::value>;
  });
  return chosen;
}

} // namespace aqwake::solver::solo
