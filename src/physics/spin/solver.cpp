#include "config.hpp"

#include "solver/module_kernels.hpp"

namespace aqwake::physics::spin {
namespace {

using namespace kernels::spin;

class Solver final : public solver::Module {
public:
  explicit Solver(const solver::SlabData& data) {
    solver::with_kernels<Kernels, Volume>(data, [&](const auto& own) {
      solver::upload(solver::slice(own.anomalies), data.pools.each([](const state::Beam& beam) {
        return beam.modules.get<Anomaly>().value;
      }));
    });
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  return data.problem.modules.has<Settings>() ? std::make_unique<Solver>(data) : nullptr;
}

} // namespace aqwake::physics::spin
