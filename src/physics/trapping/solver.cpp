#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::trapping {
namespace {

using kernels::trapping::ByWakePhase;
using kernels::trapping::Kernels;
using kernels::trapping::Volume;

class WakePhaseSolver final : public solver::Module {
public:
  WakePhaseSolver(solver::SlabData& data, const ByWakePhase& arrays)
      : pools_(data.pools), arrays_(arrays) {}

  /// Moves the electrons that the lane has just trapped into their beam.
  void after_block(const kernels::Cursor& cursor, const solver::Cursors& active) override {
    const auto counter = solver::slice(arrays_.births, cursor.lane);
    const int count = solver::download(counter).front();
    if (count == 0) {
      return;
    }
    solver::clear(counter);
    solver::Particles born;
    for (const auto& trapped :
         solver::download(solver::slice(arrays_.newly_trapped, cursor.lane).part(0, count))) {
      born.push_back(trapped.particle);
    }
    pools_.adopt(pools_.size() - 1, std::move(born), cursor, active);
  }

  void add_report(int lane, solver::StepReport& report) const override {
    int layer = 0;
    for (const auto& tally : solver::download(solver::slice(arrays_.tallies, lane))) {
      report.born += tally.weight;
      report.add_energy(&solver::EnergyReport::to_particles, layer++, tally.energy);
    }
  }

private:
  solver::BeamPools& pools_;
  const ByWakePhase& arrays_;
};

/// For each jet, a hundredth of the most that the run's profiles give it.
std::vector<double> least_fluxes(const solver::SlabData& data, int places) {
  const state::Problem& problem = data.problem;
  std::vector<double> least(places, 0), density;
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    for (std::size_t m = 0; m < problem.steps.size();
         m += problem.steps.size() / (family.y.empty() ? 1024 : 64) + 1) {
      problem.plasma.sample(family, problem.steps[m].s, density);
      for (std::size_t j = 0; j < family.size(); ++j) {
        double& own = least[data.order.places(f)[j]];
        own = std::max(own, 0.01 * density[j] * family.volume[j]);
      }
    }
  }
  return least;
}

template <class Arrays>
class Solver final : public solver::Module {
public:
  Solver(solver::SlabData& data, const Arrays& arrays) : pools_(data.pools), arrays_(arrays) {
    solver::upload(solver::slice(arrays.least_flux), least_fluxes(data, arrays.least_flux.count()));
  }

  /// Moves the fast electrons that were born in the block into the pool.
  void after_block(const kernels::Cursor& cursor, const solver::Cursors& active) override {
    const auto counter = solver::slice(arrays_.births, cursor.lane);
    if (const int count = solver::download(counter).front(); count > 0) {
      solver::clear(counter);
      pools_.adopt(pools_.size() - 1,
                   solver::download(solver::slice(arrays_.born, cursor.lane).part(0, count)),
                   cursor, active);
    }
  }

  void add_report(int lane, solver::StepReport& report) const override {
    using Energy = solver::EnergyReport;
    const auto tallies = solver::download(solver::slice(arrays_.tallies, lane));
    int layer = 0;
    for (const auto& tally : tallies) {
      report.add_energy(&Energy::to_particles, layer, tally.to_beam);
      report.add_energy(&Energy::wall, layer, tally.to_wall);
      report.add_energy(&Energy::in_window, layer++, tally.stored);
    }
    for (solver::Station& station : report.stations) {
      station.energy.wake += tallies[station.layer].carried;
    }
    report.energy.wake += tallies.back().carried;
    report.electrons_out += tallies.back().flux;
  }

private:
  solver::BeamPools& pools_;
  const Arrays& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (const auto* volume = data.storage.volume()) {
    const auto& arrays = volume->modules.get<Volume>();
    return arrays.in_use() ? std::make_unique<Solver<Volume>>(data, arrays) : nullptr;
  }
  const kernels::Modules& all = data.storage.workspace().modules;
  if (all.get<ByWakePhase>().in_use()) {
    return std::make_unique<WakePhaseSolver>(data, all.get<ByWakePhase>());
  }
  return all.get<Kernels>().in_use() ? std::make_unique<Solver<Kernels>>(data, all.get<Kernels>())
                                     : nullptr;
}

} // namespace aqwake::physics::trapping
