#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"
#include "solver/storage/lane_state.hpp"

namespace aqwake::physics::ionisation {
namespace {

using kernels::ionisation::Kernels;
using kernels::ionisation::Volume;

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

class VolumeSolver final : public solver::Module {
public:
  /// A level's jets lie within a smaller radius than those of the one before, in the same order.
  VolumeSolver(const solver::SlabData& data, const Volume& arrays) {
    const Gas& gas = data.problem.modules.get<Gas>();
    const std::size_t levels = gas.levels.size();
    const state::JetFamily& sites = data.problem.plasma.families[gas.first_family];
    std::vector<int> places(sites.size() * levels, -1);
    for (std::size_t level = 0; level < levels; ++level) {
      const state::JetFamily& family = data.problem.plasma.families[gas.first_family + level];
      for (std::size_t site = 0, j = 0; site < sites.size() && j < family.size(); ++site) {
        if (sites.x[site] == family.x[j] && sites.y[site] == family.y[j]) {
          places[site * levels + level] = data.order.places(gas.first_family + level)[j++];
        }
      }
    }
    solver::upload(solver::slice(arrays.levels), gas.levels);
    solver::upload(solver::slice(arrays.places), places);
    solver::upload(solver::slice(arrays.turns), sites.rank_in_cell);
  }
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (const auto* volume = data.storage.volume()) {
    const auto& arrays = volume->modules.get<Volume>();
    return arrays.in_use() ? std::make_unique<VolumeSolver>(data, arrays) : nullptr;
  }
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::ionisation
