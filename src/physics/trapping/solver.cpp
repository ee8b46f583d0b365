#include "kernels/schedule/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::trapping {
namespace {

using kernels::trapping::Kernels;

class Solver final : public solver::Module {
public:
  Solver(solver::SlabData& data, const Kernels& arrays) : pools_(data.pools), arrays_(arrays) {}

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
  const Kernels& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::trapping
