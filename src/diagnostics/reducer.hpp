#pragma once

#include "diagnostics/module.hpp"
#include "diagnostics/overview/picture_sampler.hpp"
#include "diagnostics/snapshots/mesh_sampler.hpp"
#include "diagnostics/tables/probe_table.hpp"

#include <optional>

namespace aqwake::diagnostics {

/// Cuts a block of fields down to what the snapshots and the overview keep. Every process has one.
class Reducer final : public solver::FieldReducer {
public:
  /// Throws InputError if the crop leaves nothing.
  Reducer(const state::Problem& problem, const input::Config& config);

  std::vector<solver::Excerpt> reduce(const state::Step& step,
                                      const solver::FieldBlock& block) const override;

private:
  std::size_t nodes_;
  MeshSampler sampler_;
  std::vector<MeshRecord> records_;
  ProbeSampler probes_;
  std::optional<PictureSampler> picture_;
  Modules modules_;
};

} // namespace aqwake::diagnostics
