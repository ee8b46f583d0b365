#pragma once

#include "diagnostics/common/output_units.hpp"
#include "result_table.hpp"

#include <map>

namespace aqwake::diagnostics {

/// Takes the fields on the lines of `output.probes` from a block, by cubics across.
class ProbeSampler {
public:
  static constexpr std::size_t fields = 3; ///< E_z, W_x and W_y

  /// Throws InputError for a line beyond the wall.
  ProbeSampler(const state::Problem& problem, const input::Config& config);

  bool empty() const { return lines_.empty(); }
  /// `[(layer * probes + probe) * fields + field]`
  solver::Excerpt sample(const solver::FieldBlock& block) const;

private:
  struct Line {
    std::vector<std::pair<std::size_t, double>> nodes; ///< with their weights
    double cos = 1, sin = 0;                           ///< of the grid's x against the true one
  };
  std::size_t nodes_;
  std::vector<Line> lines_;
};

/// probes.csv: the fields along each line, at each output step.
class ProbeTable final : public Diagnostic {
public:
  explicit ProbeTable(const Context& context);

  void fields(const state::Step& step, const solver::Excerpt& excerpt) override;
  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override { table_.save(checkpoint); }

private:
  std::size_t probes_;
  double dzeta_;
  OutputUnits units_;
  ResultTable table_;
  std::map<int, std::vector<double>> open_; ///< by step
};

} // namespace aqwake::diagnostics
