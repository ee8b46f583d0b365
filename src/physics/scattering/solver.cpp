#include "solver/module_kernels.hpp"

namespace aqwake::physics::scattering {
namespace {

using namespace kernels::scattering;

class Solver final : public solver::Module {
public:
  explicit Solver(const solver::SlabData& data) {
    solver::with_kernels<Kernels, Volume>(data, [&](const auto& own) {
      solver::upload(solver::slice(own.table), data.problem.modules.get<Settings>().table);
      solver::upload(solver::slice(own.scatterers), data.pools.each([](const state::Beam& beam) {
        return beam.modules.get<Scatterer>();
      }));
    });
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  return data.problem.modules.has<Settings>() ? std::make_unique<Solver>(data) : nullptr;
}

} // namespace aqwake::physics::scattering
