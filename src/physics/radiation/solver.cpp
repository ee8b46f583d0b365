#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::radiation {
namespace {

using kernels::radiation::Kernels;

class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const Kernels& arrays) {
    std::vector<double> strengths;
    for (std::size_t beam = 0; beam < data.pools.size(); ++beam) {
      strengths.push_back(
          data.problem.beams[data.pools.problem_index(beam)].modules.get<Strength>().value);
    }
    solver::upload(solver::slice(arrays.strengths), strengths);
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::radiation
