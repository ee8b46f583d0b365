#include "picture_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

constexpr int most_columns = 600;
constexpr int most_nodes = 1300;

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
  const int stride = grid_.nodes() / most_nodes + 1;
  for (int node = grid_.axis_node() % stride; node < grid_.nodes(); node += stride)
    nodes_.push_back(node);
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
      const double electrons = block[Field::electrons][from];
      const double beams = block[Field::rho][from] - block[Field::ions][from] + electrons;
      point[density] += share * (electrons + std::abs(beams));
      point[ez] += share * block[Field::ez][from];
      point[light] = std::max(point[light], std::sqrt(light_squared[from]));
      point += values_per_point;
    }
  }
  return excerpt;
}

} // namespace aqwake::diagnostics
