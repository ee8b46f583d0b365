#include "reducer.hpp"

namespace aqwake::diagnostics {

Reducer::Reducer(const state::Problem& problem, const input::Config& config)
    : nodes_(problem.grid.nodes()), sampler_(problem, config),
      records_(mesh_records(problem, config)) {
  if (config.output.overview)
    picture_.emplace(problem);
}

std::vector<solver::Excerpt> Reducer::reduce(const state::Step& step,
                                             const solver::FieldBlock& block) const {
  std::vector<solver::Excerpt> excerpts;
  if (picture_ && picture_->step() == step.index)
    excerpts.push_back(picture_->sample(block));

  std::vector<int> kept;
  for (int layer = 0; step.output && layer < block.layers; ++layer)
    if (sampler_.keeps(block.first_layer + layer))
      kept.push_back(layer);
  const std::size_t rows = sampler_.rows().size();
  std::vector<double> on_nodes(nodes_);
  int output = first_mesh_output;
  for (const auto& record : records_) {
    if (!record.fill || kept.empty())
      continue;
    solver::Excerpt excerpt{output++, block.first_layer + kept.front(),
                            static_cast<int>(kept.size()), std::vector<double>(kept.size() * rows)};
    for (std::size_t k = 0; k < kept.size(); ++k) {
      record.fill(block, kept[k] * nodes_, on_nodes.data());
      sampler_.rows().sample(on_nodes.data(), &excerpt.values[k * rows]);
    }
    excerpts.push_back(std::move(excerpt));
  }
  return excerpts;
}

} // namespace aqwake::diagnostics
