#pragma once

#include "solver/module.hpp"
#include "sweep_reader.hpp"

namespace aqwake::solver {

/// Turns what a lane has summed and recorded into what observers are shown.
class Reporter {
public:
  Reporter(const SlabData& data, const Modules& modules);

  /// The block that a lane has just solved.
  const FieldBlock& fields(int lane, int block);
  /// A lane's finished sweep; `lost` are the particles that it carried out of the window.
  /// Throws RunError if its field is not finite.
  StepReport report(int lane, const state::Step& step, const std::vector<Particles>& lost) const;
  /// The same without the beams' moments and losses.
  StepReport report_sweep(int lane, const state::Step& step) const;
  /// Those that have started by a plane.
  void set_rigid_beams(StepReport& report, const state::Step& plane) const;

private:
  const kernels::CoreArrays& all_;
  const state::Problem& problem_;
  const BeamPools& pools_;
  const Modules& modules_;
  std::unique_ptr<SweepReader> reader_;
  std::vector<BeamReport> rigid_; ///< by place in the problem
  FieldBlock block_;
};

} // namespace aqwake::solver
