#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::radiation {
namespace {

using kernels::radiation::Kernels;

class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const kernels::Array<double>& on_device) {
    std::vector<double> strengths;
    for (std::size_t beam = 0; beam < data.pools.size(); ++beam) {
      strengths.push_back(
          data.problem.beams[data.pools.problem_index(beam)].modules.get<Strength>().value);
    }
    solver::upload(solver::slice(on_device), strengths);
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (!data.problem.modules.has<kernels::radiation::Settings>()) {
    return nullptr;
  }
  const auto* volume = data.storage.volume();
  return std::make_unique<Solver>(
      data, volume != nullptr ? volume->modules.get<kernels::radiation::Volume>().strengths
                              : data.storage.workspace().modules.get<Kernels>().strengths);
}

} // namespace aqwake::physics::radiation
