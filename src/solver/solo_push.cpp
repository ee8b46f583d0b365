#include "solo_push.hpp"

namespace aqwake::solver {
namespace {

using namespace kernels;

/// Flattened, since a loop is vectorised only if nothing in it is left a call.
template <class Model, bool advanced>
[[gnu::flatten]] void push(const Lane& lane, int part, PushMode mode) {
  JetPush<Model, advanced, Solo>(lane, part, mode)(Solo{}, grid_of(lane, part));
}

} // namespace

SoloPush solo_push_for(const Physics& physics) {
  SoloPush chosen = nullptr;
  with_jet_model(physics,
                 [&](auto model, auto advanced) { chosen = &push<decltype(model), advanced()>; });
  return chosen;
}

} // namespace aqwake::solver
