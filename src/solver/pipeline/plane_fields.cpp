#include "plane_fields.hpp"

#include "state/tilted_steps.hpp"

#include <algorithm>

namespace aqwake::solver {

PlaneFields::PlaneFields(const SlabData& data, const Modules& modules)
    : problem_(data.problem), slab_(data.slab), modules_(modules) {}

bool PlaneFields::concerns(const state::Step& step, int block, int plane) const {
  if (!problem_.steps[plane].show_fields) {
    return false;
  }
  const auto [from, to] = state::layers_on_plane(problem_, step.index, plane);
  return (from <= (block + 1) * kernels::block_layers && to > block * kernels::block_layers) ||
         plane < state::planes_after(problem_, step.index + 1);
}

bool PlaneFields::needs(const state::Step& step, int block) const {
  auto [plane, end] = state::open_planes(problem_, step.index);
  while (plane < end && !concerns(step, block, plane)) {
    ++plane;
  }
  return plane < end;
}

std::vector<Series> PlaneFields::series_of(FieldBlock& block) const {
  std::vector<Series> all;
  for (std::vector<double>& values : block.values) {
    all.emplace_back(values, values.empty() ? 0 : problem_.grid.nodes());
  }
  for (const auto& module : modules_) {
    module->list_fields(block, all);
  }
  return all;
}

void PlaneFields::take(const state::Step& step, int block, const FieldBlock& solved,
                       const std::function<void(const state::Step&, const FieldBlock&)>& show) {
  const auto [first, end] = state::open_planes(problem_, step.index);
  const int whole = state::planes_after(problem_, step.index + 1);
  const std::size_t layers = solved.layers;
  for (int plane = first; plane < end; ++plane) {
    if (!concerns(step, block, plane)) {
      continue;
    }
    block_ = solved;
    const std::vector<Series> all = series_of(block_);
    std::size_t size = layers;
    for (const Series& series : all) {
      size += layers * series.per_layer;
    }
    std::vector<float>& sums = held_[{plane, block}];
    sums.resize(size);
    for (std::size_t layer = 0; layer < layers; ++layer) {
      const double zeta = static_cast<double>(solved.first_layer + layer) * problem_.grid.dzeta();
      const double weight = state::weight_on_plane(problem_, step.index, plane, zeta);
      sums[layer] += static_cast<float>(weight);
      float* sum = sums.data() + layers;
      for (const Series& series : all) {
        for (std::size_t k = layer * series.per_layer; k < (layer + 1) * series.per_layer; ++k) {
          sum[k] = static_cast<float>(sum[k] + weight * series.values[k]);
        }
        sum += layers * series.per_layer;
      }
    }
    if (plane < whole) {
      complete(sums, solved);
      for (const auto& module : modules_) {
        module->settle_fields(problem_.steps[plane], block_);
      }
      show(problem_.steps[plane], block_);
      held_.erase({plane, block});
    }
  }
}

// Weights are missing only where a run was resumed with fields that it had not asked for before.
// The nearest step that there is stands in for them.
void PlaneFields::complete(const std::vector<float>& sums, const FieldBlock& solved) {
  const std::size_t layers = solved.layers;
  const float* sum = sums.data() + layers;
  for (const Series& series : series_of(block_)) {
    for (std::size_t layer = 0; layer < layers; ++layer) {
      const double missing = std::abs(1 - sums[layer]) > 1e-5 ? 1 - sums[layer] : 0;
      for (std::size_t k = layer * series.per_layer; k < (layer + 1) * series.per_layer; ++k) {
        series.values[k] = sum[k] + missing * series.values[k];
      }
    }
    sum += layers * series.per_layer;
  }
  // A parabola undershoots beside a sheath that has moved.
  for (const Field field : {Field::electrons, Field::ions}) {
    for (double& density : block_.values[static_cast<std::size_t>(field)]) {
      density = std::max(density, 0.0);
    }
  }
}

std::vector<double> PlaneFields::stored() const {
  std::vector<double> values;
  for (const auto& [key, sums] : held_) {
    values.insert(values.end(), {static_cast<double>(key.first), static_cast<double>(key.second),
                                 static_cast<double>(sums.size())});
    values.insert(values.end(), sums.begin(), sums.end());
  }
  return values;
}

void PlaneFields::restore(int plane, int block, const std::vector<double>& values) {
  if (slab_.holds(block) && problem_.steps[plane].show_fields) {
    held_[{plane, block}].assign(values.begin(), values.end());
  }
}

} // namespace aqwake::solver
