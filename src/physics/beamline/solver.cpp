#include "solver/module_kernels.hpp"

namespace aqwake::physics::beamline {
namespace {

using namespace kernels::beamline;

class Solver final : public solver::Module {
public:
  explicit Solver(const solver::SlabData& data) {
    solver::with_kernels<Kernels, Volume>(data, [&](const auto& own) {
      solver::upload(solver::slice(own.elements), data.problem.modules.get<Settings>().elements);
      solver::upload(solver::slice(own.code), data.problem.modules.get<Settings>().code);
    });
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  return data.problem.modules.has<Settings>() ? std::make_unique<Solver>(data) : nullptr;
}

} // namespace aqwake::physics::beamline
