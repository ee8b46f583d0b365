#include "probe_table.hpp"

#include "diagnostics/common/output_names.hpp"

#include <cmath>

namespace aqwake::diagnostics {

using solver::Field;

ProbeSampler::ProbeSampler(const state::Problem& problem, const input::Config& config)
    : nodes_(problem.grid.nodes()) {
  const state::Grid& grid = problem.grid;
  for (const auto& probe : config.output.probes) {
    const double x = probe[0] / problem.units.length, y = probe[1] / problem.units.length;
    if (!grid.holds(x, y))
      throw config.error("output.probes",
                         "point " + std::to_string(lines_.size() + 1) +
                             " lies beyond the wall; move it, or raise grid.half_width");
    Line& line = lines_.emplace_back();
    const double across = grid.coordinate(x, y);
    if (has_axis(grid.geometry()) && across > 0)
      line = {{}, x / across, y / across};
    const bool volume = is_volume(grid.geometry());
    const auto in_x = state::cubic_at(grid.x(), across);
    const auto in_y = volume ? state::cubic_at(grid.axes()[1].x(), y) : state::Weights<4>{0, {1}};
    for (std::size_t a = 0; a < 4; ++a)
      for (std::size_t b = 0; b < (volume ? 4 : 1); ++b)
        line.nodes.emplace_back((in_x.first + a) * (nodes_ / grid.x().size()) + in_y.first + b,
                                in_x.of[a] * in_y.of[b]);
  }
}

solver::Excerpt ProbeSampler::sample(const solver::FieldBlock& block) const {
  solver::Excerpt excerpt{probe_output, block.first_layer, block.layers, {}};
  for (int layer = 0; layer < block.layers; ++layer) {
    for (const Line& line : lines_) {
      const auto at = [&](Field field) {
        double value = 0;
        for (const auto& [node, weight] : line.nodes)
          value += block[field].empty() ? 0 : weight * block[field][layer * nodes_ + node];
        return value;
      };
      const double along = at(Field::ex) - at(Field::by), across = at(Field::ey) + at(Field::bx);
      excerpt.values.insert(excerpt.values.end(),
                            {at(Field::ez), line.cos * along - line.sin * across,
                             line.sin * along + line.cos * across});
    }
  }
  return excerpt;
}

ProbeTable::ProbeTable(const Context& context)
    : probes_(context.config.output.probes.size()), dzeta_(context.problem.grid.dzeta()),
      units_(context.problem),
      table_(context, names::probes, {"s_um", "probe", "xi_um", "ez_GVm", "wx_GVm", "wy_GVm"}) {}

void ProbeTable::fields(const state::Step& step, const solver::Excerpt& excerpt) {
  if (excerpt.output == probe_output) {
    std::vector<double>& values = open_[step.index];
    values.insert(values.end(), excerpt.values.begin(), excerpt.values.end());
  }
}

void ProbeTable::step_done(const state::Step& step, const solver::StepReport& report) {
  const auto open = open_.extract(step.index);
  for (std::size_t probe = 0; open && probe < probes_; ++probe) {
    for (std::size_t layer = 0; layer < report.axis_ez.size(); ++layer) {
      const double* f = &open.mapped().at((layer * probes_ + probe) * ProbeSampler::fields);
      table_.append({units_.position_um(step.s), static_cast<double>(probe),
                     units_.xi_um(static_cast<double>(layer) * dzeta_), units_.gv_per_m(f[0]),
                     units_.gv_per_m(f[1]), units_.gv_per_m(f[2])});
    }
  }
}

} // namespace aqwake::diagnostics
