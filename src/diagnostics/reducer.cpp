#include "reducer.hpp"

namespace aqwake::diagnostics {

Reducer::Reducer(const state::Problem& problem, const input::Config& config)
    : nodes_(problem.grid.nodes()), sampler_(problem, config),
      records_(mesh_records(problem, config)), probes_(problem, config),
      modules_(modules_of(problem)) {
  if (config.output.overview)
    picture_.emplace(problem);
}

std::vector<solver::Excerpt> Reducer::reduce(const state::Step& step,
                                             const solver::FieldBlock& block) const {
  std::vector<solver::Excerpt> excerpts;
  if (picture_ && picture_->step() == step.index) {
    excerpts.push_back(picture_->sample(block));
    if (auto section = picture_->cross_section(block))
      excerpts.push_back(std::move(*section));
  }

  for (const auto& module : modules_)
    module->add_excerpts(step, block, excerpts);

  std::vector<int> kept;
  for (int layer = 0; step.output && layer < block.layers; ++layer)
    if (sampler_.keeps(block.first_layer + layer))
      kept.push_back(layer);
  if (step.output && !probes_.empty())
    excerpts.push_back(probes_.sample(block));
  std::vector<double> on_nodes(nodes_);
  int output = first_mesh_output;
  for (const auto& record : records_) {
    if (!record.fill || kept.empty())
      continue;
    const std::size_t first = excerpts.size();
    for (const MeshCut& cut : sampler_.cuts())
      excerpts.push_back({output++, block.first_layer + kept.front(), static_cast<int>(kept.size()),
                          std::vector<double>(kept.size() * cut.mesh().rows())});
    for (std::size_t k = 0; k < kept.size(); ++k) {
      record.fill(block, kept[k] * nodes_, on_nodes.data());
      auto excerpt = excerpts.begin() + static_cast<std::ptrdiff_t>(first);
      for (const MeshCut& cut : sampler_.cuts())
        cut.sample(on_nodes.data(), &excerpt++->values[k * cut.mesh().rows()]);
    }
  }
  return excerpts;
}

} // namespace aqwake::diagnostics
