#pragma once

#include "diagnostics/common/console.hpp"
#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/measures/energy_transfer.hpp"
#include "diagnostics/trust/verdict.hpp"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace aqwake::diagnostics {

class Judge;
class Overview;

/// Marks the steps whose fields and particles the outputs need. Throws InputError for outputs that
/// cannot be made, and touches no file.
void plan_outputs(state::Problem& problem, const input::Config& config);

/// All diagnostics of a run as one observer.
class Recorder final : public Diagnostic {
public:
  /// Starts the tables, or cuts them back to the checkpoint.
  Recorder(const Context& context, Console& console, int lanes);

  /// Adds a diagnostic, to be served after the others.
  void add(std::unique_ptr<Diagnostic> diagnostic) { all_.push_back(std::move(diagnostic)); }

  void fields(const state::Step& step, const solver::Excerpt& excerpt) override;
  void particles(const state::Step& step, std::size_t beam,
                 const std::vector<state::BeamParticle>& particles) override;
  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;
  void finish() override;

  int steps_done() const { return steps_done_; }
  const std::vector<std::string>& warnings() const;
  /// Call it before `finish` if the run cannot go on.
  void mark_failed() { failed_ = true; }
  Verdict verdict() const;
  std::optional<EnergyTransfer::Totals> transfer() const { return transfer_->totals(); }

private:
  void hand_out_beams(const state::Step& step);

  const state::Problem& problem_;
  std::vector<std::unique_ptr<Diagnostic>> all_;
  const EnergyTransfer* transfer_ = nullptr;
  const Judge* judge_;
  Overview* overview_ = nullptr;
  bool failed_ = false;
  /// By step and beam, for the steps under way.
  std::map<std::pair<int, std::size_t>, std::vector<state::BeamParticle>> arriving_;
  int steps_done_;
};

} // namespace aqwake::diagnostics
