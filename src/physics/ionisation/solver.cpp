#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "solver/module.hpp"
#include "solver/storage/lane_state.hpp"

namespace aqwake::physics::ionisation {
namespace {

using kernels::ionisation::Kernels;

class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const Kernels& arrays)
      : problem_(data.problem), grid_(data.problem.grid), gas_(data.problem.modules.get<Gas>()),
        arrays_(arrays) {
    std::vector<kernels::ionisation::GasJet> jets;
    for (std::size_t level = 0; level < gas_.levels.size(); ++level) {
      const std::size_t index = gas_.first_family + level;
      const state::JetFamily& family = data.problem.plasma.families[index];
      for (std::size_t j = 0; j < family.size(); ++j) {
        const double node = grid_.node_at(family.x[j]);
        const auto below = static_cast<int>(node);
        // From the cell's middle outwards, so that those fed so far are centred on it.
        jets.push_back({data.order.places(index)[j], static_cast<int>(level), below, node - below,
                        family.x[j], family.volume[j], double(family.rank_in_cell[j]),
                        double(family.jets_in_cell[j])});
      }
    }
    solver::upload(solver::slice(arrays.levels), gas_.levels);
    solver::upload(solver::slice(arrays.gas_jets), jets);
  }

  void start_lane(int lane, const state::Step& step) override {
    std::vector<double> atoms(grid_.nodes());
    solver::sample(problem_, gas_.profile, step.s, grid_.x(), atoms);
    solver::upload(solver::slice(arrays_.gas, lane), atoms);
  }

private:
  const state::Problem& problem_;
  const state::Grid& grid_;
  const Gas& gas_;
  const Kernels& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::ionisation
