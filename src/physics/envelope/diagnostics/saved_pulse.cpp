#include "saved_pulse.hpp"

#include <algorithm>
#include <optional>

namespace aqwake::physics::envelope {
namespace {

/// Along each axis of a volume.
constexpr double most_cells = 256;

/// Cells of about this width from the first of the nodes to the last.
io::LaserAxis lay_over(const std::vector<double>& nodes, double cell, double metres,
                       std::vector<state::Weights<4>>& weights) {
  const double cells = std::round((nodes.back() - nodes.front()) / cell);
  const io::LaserAxis axis{static_cast<std::size_t>(cells) + 1, nodes.front() * metres,
                           (nodes.back() - nodes.front()) / cells * metres};
  weights.clear();
  for (std::size_t i = 0; i < axis.size; ++i)
    weights.push_back(state::cubic_at(nodes, axis.at(i) / metres));
  return axis;
}

class SavedPulse final : public diagnostics::Diagnostic {
public:
  SavedPulse(const diagnostics::Context& context, const PulseSampler& sampler)
      : path_(context.folder / sampler.file_name()), layout_(sampler.layout()),
        output_(sampler.output()), plane_(sampler.plane()),
        s_(context.problem.steps[plane_].s * context.problem.units.length) {}

  void fields(const state::Step& /*step*/, const solver::Excerpt& excerpt) override {
    if (excerpt.output != output_)
      return;
    if (!writer_)
      writer_.emplace(path_, layout_, s_);
    writer_->append(excerpt.values.data(), excerpt.layers);
  }

  void step_done(const state::Step& step, const solver::StepReport& /*report*/) override {
    if (step.index == plane_ && writer_)
      writer_->finish();
  }

private:
  std::filesystem::path path_;
  io::LaserData layout_;
  int output_, plane_;
  double s_;
  std::optional<io::LaserWriter> writer_;
};

} // namespace

PulseSampler::PulseSampler(const state::Problem& problem, std::size_t envelope)
    : envelope_(problem.modules.get<Envelopes>()[envelope]), index_(envelope),
      nodes_(problem.grid.nodes()) {
  const state::Grid& grid = problem.grid;
  const double metres = problem.units.length;
  layout_.in_modes = has_axis(grid.geometry());
  layout_.quantity = io::EnvelopeQuantity::vector_potential;
  layout_.wavelength = 2 * constants::pi / envelope_.wavenumber * metres;
  layout_.polarisation = envelope_.polarisation;
  layout_.t = {static_cast<std::size_t>(grid.layers()) + 1, 0,
               grid.dzeta() * metres / constants::speed_of_light};
  if (layout_.in_modes) {
    layout_.x = lay_over(grid.x(), grid.dx(), metres, in_x_);
    return;
  }
  const auto across = [&](const state::Axis& axis, std::vector<state::Weights<4>>& weights) {
    return lay_over(axis.x(), std::max(axis.finest(), 2 * axis.wall() / most_cells), metres,
                    weights);
  };
  layout_.x = across(grid.axes()[0], in_x_);
  layout_.y = across(grid.axes()[1], in_y_);
  nodes_y_ = grid.axes()[1].x().size();
}

solver::Excerpt PulseSampler::sample(const solver::FieldBlock& block) const {
  solver::Excerpt excerpt{output(), block.first_layer, block.layers, {}};
  const std::size_t along_y = layout_.in_modes ? 1 : 4;
  for (int layer = 0; layer < block.layers; ++layer) {
    const auto* a = &block.modules.get<Fields>().a[index_][layer * nodes_];
    for (const state::Weights<4>& y : in_y_) {
      for (const state::Weights<4>& x : in_x_) {
        std::complex<double> sum = 0;
        for (std::size_t i = 0; i < 4; ++i)
          for (std::size_t j = 0; j < along_y; ++j)
            sum += x.of[i] * y.of[j] * a[(x.first + i) * nodes_y_ + y.first + j];
        excerpt.values.insert(excerpt.values.end(), {sum.real(), sum.imag()});
      }
    }
  }
  return excerpt;
}

std::unique_ptr<diagnostics::Diagnostic> make_saved_pulse(const diagnostics::Context& context,
                                                          const PulseSampler& sampler) {
  return std::make_unique<SavedPulse>(context, sampler);
}

} // namespace aqwake::physics::envelope
