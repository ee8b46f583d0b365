#include "state.hpp"

#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "solver/module.hpp"

namespace aqwake::physics::envelope {
namespace {

using kernels::envelope::Kernels;
using kernels::envelope::Volume;

void load_layer(const Kernels& arrays, const state::Grid& /*grid*/, int layer, std::size_t envelope,
                const std::vector<std::complex<double>>& a) {
  solver::upload(solver::slice(arrays.memories, layer, envelope), {a.begin(), a.end()});
}

void load_layer(const Volume& arrays, const state::Grid& grid, int layer, std::size_t envelope,
                const std::vector<std::complex<double>>& a) {
  for (const int part : {0, 1}) {
    solver::upload(solver::slice(arrays.memories, layer, envelope, part),
                   solver::without_far_walls(grid, [&](std::size_t node) {
                     return part == 0 ? a[node].real() : a[node].imag();
                   }));
  }
}

template <class Arrays>
class Solver final : public solver::Module {
public:
  Solver(const solver::SlabData& data, const Arrays& arrays)
      : grid_(data.problem.grid), envelopes_(data.problem.modules.get<Envelopes>()),
        arrays_(arrays) {
    std::vector<kernels::envelope::Carrier> carriers;
    std::vector<std::complex<double>> layer(grid_.nodes());
    for (const Envelope& envelope : envelopes_) {
      for (int k = 0; k < data.storage.layers(); ++k) {
        envelope.fill(data.storage.first_layer() + k, layer.data());
        load_layer(arrays, grid_, k, carriers.size(), layer);
      }
      carriers.push_back({envelope.steps, envelope.wavenumber, envelope.circular, envelope.along_y,
                          envelope.axis});
    }
    solver::upload(solver::slice(arrays.carriers), carriers);
  }

  void add_fields(int lane, solver::FieldBlock& block) const override {
    auto& shown = block.modules.get<Fields>().a;
    shown.resize(arrays_.envelopes);
    const std::size_t nodes = grid_.nodes();
    const std::size_t undisturbed = block.first_layer == 0 ? nodes : 0;
    for (int k = 0; k < arrays_.envelopes; ++k) {
      const auto solved = solver::download(
          solver::slice(arrays_.shown, lane, k).part(0, block.layers * nodes - undisturbed));
      shown[k].assign(undisturbed, 0);
      shown[k].insert(shown[k].end(), solved.begin(), solved.end());
    }
  }

  void add_report(int lane, solver::StepReport& report) const override {
    auto& layers = report.modules.get<Report>().layers;
    for (int k = 0; k < arrays_.envelopes; ++k) {
      layers.push_back(solver::download(solver::slice(arrays_.summaries, lane, k)));
      add_energy(layers.back(), report);
    }
  }

  void list_fields(solver::FieldBlock& block, std::vector<solver::Series>& all) const override {
    for (auto& a : block.modules.get<Fields>().a) {
      all.emplace_back(a, grid_.nodes());
    }
  }

  void list_report(solver::StepReport& report, std::vector<solver::Series>& all) const override {
    for (auto& layers : report.modules.get<Report>().layers) {
      all.emplace_back(layers);
    }
  }

  void settle_fields(const state::Step& plane, solver::FieldBlock& block) const override {
    for (std::size_t k = 0; k < envelopes_.size(); ++k) {
      if (auto& a = block.modules.get<Fields>().a[k]; !envelopes_[k].is_on(plane.index)) {
        std::fill(a.begin(), a.end(), 0);
      }
    }
  }

  void settle_report(const state::Step& plane, solver::StepReport& report) const override {
    const auto is_on = [&](const Envelope& envelope) { return envelope.is_on(plane.index); };
    if (std::all_of(envelopes_.begin(), envelopes_.end(), is_on)) {
      return;
    }
    // No other module has energy in fields of its own.
    report.energy.in_modules = 0;
    for (solver::Station& station : report.stations) {
      station.energy.in_modules = 0;
    }
    for (std::size_t k = 0; k < envelopes_.size(); ++k) {
      auto& layers = report.modules.get<Report>().layers[k];
      if (!is_on(envelopes_[k])) {
        std::fill(layers.begin(), layers.end(), LayerSummary{});
      }
      add_energy(layers, report);
    }
  }

private:
  void add_energy(const std::vector<LayerSummary>& layers, solver::StepReport& report) const {
    int n = 0;
    for (const LayerSummary& layer : layers) {
      report.add_energy(&solver::EnergyReport::in_modules, n++, layer.energy * grid_.dzeta());
    }
  }

  const state::Grid& grid_;
  const Envelopes& envelopes_;
  const Arrays& arrays_;
};

} // namespace

std::unique_ptr<solver::Module> make_solver_module(solver::SlabData& data) {
  if (const auto* volume = data.storage.volume()) {
    const auto& arrays = volume->modules.get<Volume>();
    return arrays.in_use() ? std::make_unique<Solver<Volume>>(data, arrays) : nullptr;
  }
  const auto& arrays = data.storage.workspace().modules.get<Kernels>();
  return arrays.in_use() ? std::make_unique<Solver<Kernels>>(data, arrays) : nullptr;
}

} // namespace aqwake::physics::envelope
