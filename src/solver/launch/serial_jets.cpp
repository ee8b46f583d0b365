#include "serial_kernels.hpp"

#include "kernels/jets/push_jets.hpp"

namespace aqwake::solver::serial {
namespace {

using namespace kernels;

template <class Model, bool aqsa>
[[gnu::flatten]] void push(const Lane& lane, int part, PushMode mode) {
  JetPush<Model, aqsa, SerialWorker>(lane, part, mode)(SerialWorker{}, grid_of(lane, part));
}

} // namespace

Push push_for(const Physics& physics) {
  Push chosen = nullptr;
  with_jet_model(physics, [&](auto model, auto aqsa) {
    chosen = &push<decltype(model), decltype(aqsa)::value>;
  });
  return chosen;
}

} // namespace aqwake::solver::serial
