#include "recorder.hpp"

#include "diagnostics/common/particle_id.hpp"
#include "diagnostics/common/progress.hpp"
#include "diagnostics/module.hpp"
#include "diagnostics/overview/overview.hpp"
#include "diagnostics/snapshots/snapshots.hpp"
#include "diagnostics/tables/axis_ez_table.hpp"
#include "diagnostics/tables/beam_distributions.hpp"
#include "diagnostics/tables/beam_table.hpp"
#include "diagnostics/tables/jet_table.hpp"
#include "diagnostics/tables/laser_table.hpp"
#include "diagnostics/tables/probe_table.hpp"
#include "diagnostics/tables/steps_table.hpp"
#include "diagnostics/trust/judge.hpp"

#include <algorithm>

namespace aqwake::diagnostics {

void plan_outputs(state::Problem& problem, const input::Config& config) {
  const auto& output = config.output;
  // Built only for their refusals, which must come before any file is touched.
  static_cast<void>(MeshSampler(problem, config));
  static_cast<void>(ProbeSampler(problem, config));

  const bool particles = output.particles || output.slices > 0 || output.spectrum_bins > 0;
  for (auto& step : problem.steps) {
    step.show_fields = step.output && !(output.fields.empty() && output.probes.empty());
    step.show_particles = step.output && particles;
  }
  for (const auto& module : modules_of(problem))
    for (auto& step : problem.steps)
      step.show_fields |= module->needs_fields(step);
  if (output.overview)
    problem.steps[pictured_step(problem)].show_fields = true;
}

Recorder::Recorder(const Context& context, Console& console, int lanes)
    : problem_(context.problem), steps_done_(context.first_step) {
  const auto& output = context.config.output;
  add(std::make_unique<StepsTable>(context));
  add(std::make_unique<AxisEzTable>(context));
  for (std::size_t beam = 0; beam < problem_.beams.size(); ++beam) {
    add(std::make_unique<BeamTable>(context, beam));
    if (output.slices > 0)
      add(std::make_unique<SliceTable>(context, beam));
    if (output.spectrum_bins > 0)
      add(std::make_unique<SpectrumTable>(context, beam));
  }
  for (auto& meter : pulse_meters(problem_))
    add(std::make_unique<LaserTable>(context, std::move(meter)));
  for (const auto& module : modules_of(problem_))
    for (auto& diagnostic : module->diagnostics(context))
      add(std::move(diagnostic));
  auto transfer = std::make_unique<EnergyTransfer>(context);
  transfer_ = transfer.get();
  add(std::move(transfer));
  if (!output.probes.empty())
    add(std::make_unique<ProbeTable>(context));
  if (!problem_.tracked_jets.empty())
    add(std::make_unique<JetTable>(context));
  if (!output.fields.empty() || (output.particles && !problem_.beams.empty()))
    add(std::make_unique<Snapshots>(context));
  if (output.overview) {
    auto overview = std::make_unique<Overview>(context);
    overview_ = overview.get();
    add(std::move(overview));
  }
  auto judge = std::make_unique<Judge>(context, console);
  judge_ = judge.get();
  add(std::move(judge));
  add(std::make_unique<Progress>(context, console, lanes));
}

void Recorder::fields(const state::Step& step, const solver::Excerpt& excerpt) {
  for (auto& diagnostic : all_)
    diagnostic->fields(step, excerpt);
}

void Recorder::particles(const state::Step& step, std::size_t beam,
                         const std::vector<state::BeamParticle>& particles) {
  auto& arrived = arriving_[{step.index, beam}];
  arrived.reserve(problem_.beams[beam].census.count);
  arrived.insert(arrived.end(), particles.begin(), particles.end());
}

void Recorder::hand_out_beams(const state::Step& step) {
  for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
    const auto& beam = problem_.beams[b];
    auto arrived = std::move(arriving_[{step.index, b}]);
    arriving_.erase({step.index, b});
    if (!beam.is_on(step.index))
      continue;
    // The order of arrival depends on lanes and ranks; the outputs must not.
    std::sort(arrived.begin(), arrived.end(),
              [](const auto& one, const auto& other) { return order_of(one) < order_of(other); });
    for (auto& diagnostic : all_)
      diagnostic->whole_beam(step, b, beam.rigid ? beam.particles : arrived);
  }
}

void Recorder::step_done(const state::Step& step, const solver::StepReport& report) {
  if (step.show_particles)
    hand_out_beams(step);
  for (auto& diagnostic : all_)
    diagnostic->step_done(step, report);
  steps_done_ = step.index + 1;
}

void Recorder::save(io::CheckpointWriter& checkpoint) {
  for (auto& diagnostic : all_)
    diagnostic->save(checkpoint);
}

void Recorder::finish() {
  if (overview_)
    overview_->show_trust(verdict().headline());
  for (auto& diagnostic : all_)
    diagnostic->finish();
}

const std::vector<std::string>& Recorder::warnings() const { return judge_->doubts().warnings(); }

Verdict Recorder::verdict() const { return {failed_, judge_->doubts().findings()}; }

} // namespace aqwake::diagnostics
