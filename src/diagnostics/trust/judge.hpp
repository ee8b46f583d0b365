#pragma once

#include "audit.hpp"
#include "diagnostics/module.hpp"

namespace aqwake::diagnostics {

/// Puts every step through the audits of the core and of the modules.
class Judge final : public Diagnostic {
public:
  Judge(const Context& context, Console& console)
      : modules_(modules_of(context.problem)), doubts_(context, console) {
    for (const auto make : {make_field_audit, make_beam_audit, make_noise_audit, make_energy_audit})
      audits_.push_back(make(context));
  }

  void step_done(const state::Step& step, const solver::StepReport& report) override {
    doubts_.open_step(step, report);
    for (const auto& module : modules_)
      module->watch(step, report, doubts_);
    for (const auto& audit : audits_)
      audit->judge(step, report, doubts_);
  }

  void save(io::CheckpointWriter& checkpoint) override {
    doubts_.save(checkpoint);
    for (const auto& audit : audits_)
      audit->save(checkpoint);
  }

  const Doubts& doubts() const { return doubts_; }

private:
  Modules modules_;
  Doubts doubts_;
  std::vector<std::unique_ptr<Audit>> audits_;
};

} // namespace aqwake::diagnostics
