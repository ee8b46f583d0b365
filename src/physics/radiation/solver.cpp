#include "state.hpp"

#include "solver/module_kernels.hpp"

namespace aqwake::physics::radiation {
namespace {

using namespace kernels::radiation;

class Solver final : public solver::Module {
public:
  explicit Solver(const solver::SlabData& data) : data_(data) {
    solver::with_kernels<Kernels, Volume>(data, [&](const auto& own) {
      solver::upload(solver::slice(own.radiators), data.pools.each([](const state::Beam& beam) {
        return beam.modules.get<Radiator>();
      }));
      spectra_ = own.spectra;
    });
    radiated_.bins.resize(data.problem.beams.size());
  }

  void add_report(int lane, solver::StepReport& report) const override {
    if (!data_.problem.modules.get<Settings>().spectra) {
      return;
    }
    for (std::size_t beam = 0; beam < data_.pools.size(); ++beam) {
      const std::vector<double> bins = solver::download(solver::slice(spectra_, lane, beam));
      std::vector<double>& total = radiated_.bins[data_.pools.problem_index(beam)];
      total.resize(bins.size());
      std::transform(bins.begin(), bins.end(), total.begin(), total.begin(), std::plus<>());
    }
    report.modules.get<Radiated>() = radiated_;
  }

private:
  const solver::SlabData& data_;
  kernels::Array<double, 3> spectra_;
  /// Not every sweep's report is shown, so each holds the sum so far.
  mutable Radiated radiated_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  return data.problem.modules.has<Settings>() ? std::make_unique<Solver>(data) : nullptr;
}

} // namespace aqwake::physics::radiation
