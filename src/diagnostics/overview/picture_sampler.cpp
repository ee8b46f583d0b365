#include "picture_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

constexpr int most_columns = 600;
constexpr int most_nodes = 1300;

/// Of plasma electrons and beams.
double shown_density(const solver::FieldBlock& block, std::size_t place) {
  using solver::Field;
  const double electrons = block[Field::electrons][place];
  return electrons + std::abs(block[Field::rho][place] - block[Field::ions][place] + electrons);
}

} // namespace

int pictured_step(const state::Problem& problem) {
  double highest = 0;
  for (const auto& step : problem.steps)
    highest = std::max(highest, step.density);
  int plateau_end = 0, dense_output = 0;
  for (const auto& step : problem.steps) {
    if (step.density >= 0.99 * highest)
      plateau_end = step.index;
    if (step.output && step.density >= highest / 2)
      dense_output = step.index;
  }
  return dense_output > 0 ? dense_output : plateau_end;
}

PictureSampler::PictureSampler(const state::Problem& problem)
    : grid_(problem.grid), modules_(modules_of(problem)), step_(pictured_step(problem)),
      layers_per_column_(grid_.layers() / most_columns + 1) {
  const auto add_cut = [&](const char* axis, const std::vector<double>& x, int centre,
                           int first_node, int node_stride) {
    Cut& cut = cuts_.emplace_back(Cut{axis, nodes_.size(), {}, x[centre]});
    const auto count = static_cast<int>(x.size());
    const int stride = count / most_nodes + 1;
    for (int k = centre % stride; k < count; k += stride) {
      nodes_.push_back(first_node + k * node_stride);
      cut.positions.push_back(x[k]);
    }
  };
  if (!is_volume(grid_.geometry())) {
    add_cut("x", grid_.x(), grid_.axis_node(), 0, 1);
    return;
  }
  const auto& [x, y] = grid_.axes();
  add_cut("x", x.x(), x.centre(), y.centre(), y.cells() + 1);
  add_cut("y", y.x(), y.centre(), x.centre() * (y.cells() + 1), 1);
  double zeta = 0;
  for (const state::Beam& beam : problem.beams)
    zeta = std::max(zeta, beam.census.weight > 0 ? beam.census.zeta / beam.census.weight : 0);
  section_layer_ =
      zeta > 0 ? static_cast<int>(std::lround(zeta / grid_.dzeta())) : grid_.layers() / 2;
}

std::optional<solver::Excerpt>
PictureSampler::cross_section(const solver::FieldBlock& block) const {
  const int layer = section_layer_ - block.first_layer;
  if (layer < 0 || layer >= block.layers)
    return {};
  solver::Excerpt excerpt{section_output, section_layer_, 1, {}};
  for (int node = 0; node < grid_.nodes(); ++node)
    excerpt.values.push_back(
        shown_density(block, static_cast<std::size_t>(layer) * grid_.nodes() + node));
  return excerpt;
}

const char* PictureSampler::light_label() const {
  for (const auto& module : modules_)
    if (const char* label = module->light_label())
      return label;
  return nullptr;
}

solver::Excerpt PictureSampler::sample(const solver::FieldBlock& block) const {
  using solver::Field;
  std::vector<double> light_squared(block[Field::ez].size());
  for (const auto& module : modules_)
    module->add_light(block, light_squared);

  const int first = column_of(block.first_layer);
  const int columns = column_of(block.first_layer + block.layers - 1) - first + 1;
  solver::Excerpt excerpt{picture_output, first, columns,
                          std::vector<double>(columns * nodes_.size() * values_per_point + 1)};
  excerpt.values.back() = block.layers;
  for (int n = 0; n < block.layers; ++n) {
    const int column = column_of(block.first_layer + n);
    const double share =
        1.0 / std::min(layers_per_column_, grid_.layers() + 1 - column * layers_per_column_);
    double* point = &excerpt.values[(column - first) * nodes_.size() * values_per_point];
    for (const int node : nodes_) {
      const std::size_t from = static_cast<std::size_t>(n) * grid_.nodes() + node;
      point[density] += share * shown_density(block, from);
      point[ez] += share * block[Field::ez][from];
      point[light] = std::max(point[light], std::sqrt(light_squared[from]));
      point += values_per_point;
    }
  }
  return excerpt;
}

} // namespace aqwake::diagnostics
