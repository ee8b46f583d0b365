#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"
#include "solver/storage/lane_state.hpp"

namespace aqwake::physics::ionisation {
namespace {

using kernels::ionisation::Kernels;
using kernels::ionisation::Site;
using kernels::ionisation::Volume;

/// For each jet of the family `sites`, the place of the jet of another that starts there, or −1.
std::vector<int> places_at(const solver::SlabData& data, std::size_t sites, std::size_t family) {
  const state::JetFamily &all = data.problem.plasma.families[sites],
                         &own = data.problem.plasma.families[family];
  std::vector<int> places(all.size(), -1);
  for (std::size_t site = 0, j = 0; site < all.size() && j < own.size(); ++site) {
    if (all.x[site] == own.x[j] && (all.y.empty() || all.y[site] == own.y[j])) {
      places[site] = data.order.places(family)[j++];
    }
  }
  return places;
}

/// Fills the levels of all gases, and the sites of those that have them.
template <class Arrays>
void load_levels_and_sites(const solver::SlabData& data, const Arrays& arrays) {
  const std::size_t width = arrays.settings.site_levels, count = arrays.sites.all.count();
  const bool volume = is_volume(data.problem.grid.geometry());
  std::vector<GasLevel> levels;
  std::vector<Site> sites;
  std::vector<int> electrons(count * width, -1), ions(count * (width + 1), -1);
  for (const Gas& gas : data.problem.modules.get<Gases>()) {
    const auto first_level = static_cast<int>(levels.size());
    levels.insert(levels.end(), gas.levels.begin(), gas.levels.end());
    if (!volume && !gas.moves()) {
      continue;
    }
    const std::size_t first = sites.size(), widest = gas.widest_family();
    const state::JetFamily& family = data.problem.plasma.families[widest];
    for (std::size_t j = 0; j < family.size(); ++j) {
      sites.push_back({first_level, 0, gas.charge, data.order.places(widest)[j],
                       family.rank_in_cell[j], volume ? 4 : family.jets_in_cell[j], family.x[j]});
    }
    for (std::size_t k = 0; k < gas.levels.size(); ++k) {
      std::size_t site = first;
      for (const int place : places_at(data, widest, gas.first_family + k)) {
        electrons[site * width + k] = place;
        sites[site++].levels += place >= 0 ? 1 : 0;
      }
    }
    for (std::size_t k = gas.charge == 0 ? 1 : 0; gas.moves() && k <= gas.levels.size(); ++k) {
      std::size_t site = first;
      for (const int place : places_at(data, widest, gas.ion_family(k))) {
        ions[site++ * (width + 1) + k] = place;
      }
    }
  }
  solver::upload(solver::slice(arrays.levels), levels);
  solver::upload(solver::slice(arrays.sites.all), sites);
  solver::upload(solver::slice(arrays.sites.electrons), electrons);
  if (arrays.settings.moves) {
    solver::upload(solver::slice(arrays.sites.ions), ions);
  }
}

class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const Kernels& arrays)
      : problem_(data.problem), gases_(data.problem.modules.get<Gases>()), arrays_(arrays) {
    load_levels_and_sites(data, arrays);
    std::vector<kernels::ionisation::GasJet> jets;
    int level = 0;
    for (const Gas& gas : gases_) {
      for (std::size_t k = 0; !gas.moves() && k < gas.levels.size(); ++k, ++level) {
        const std::size_t index = gas.first_family + k;
        const state::JetFamily& family = problem_.plasma.families[index];
        for (std::size_t j = 0; j < family.size(); ++j) {
          const double node = problem_.grid.node_at(family.x[j]);
          const auto below = static_cast<int>(node);
          // From the cell's middle outwards, so that those fed so far are centred on it.
          jets.push_back({data.order.places(index)[j], level, below, node - below, family.x[j],
                          family.volume[j], double(family.rank_in_cell[j]),
                          double(family.jets_in_cell[j])});
        }
      }
    }
    solver::upload(solver::slice(arrays.gas_jets), jets);
  }

  void start_lane(int lane, const state::Step& step) override {
    const std::size_t rows = 1 + arrays_.settings.site_levels;
    std::vector<double> atoms, at_sites;
    for (std::size_t g = 0; g < gases_.size(); ++g) {
      const Gas& gas = gases_[g];
      const state::JetFamily& sites = problem_.plasma.families[gas.widest_family()];
      solver::sample(problem_, gas.profile, step.s, gas.moves() ? sites.x : problem_.grid.x(),
                     atoms);
      if (!gas.moves()) {
        solver::upload(solver::slice(arrays_.gas, lane, g), atoms);
      }
      for (std::size_t j = 0; gas.moves() && j < sites.size(); ++j) {
        at_sites.push_back(atoms[j] * sites.volume[j]);
        at_sites.resize(at_sites.size() + rows - 1);
      }
    }
    solver::upload(solver::slice(arrays_.at_sites, lane), at_sites);
  }

private:
  const state::Problem& problem_;
  const Gases& gases_;
  const Kernels& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (const auto* volume = data.storage.volume()) {
    if (const auto& arrays = volume->modules.get<Volume>(); arrays.in_use()) {
      load_levels_and_sites(data, arrays);
    }
    return nullptr;
  }
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::ionisation
