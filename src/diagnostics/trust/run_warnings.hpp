#pragma once

#include "diagnostics/common/console.hpp"
#include "diagnostics/common/diagnostic.hpp"

#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// Warns when the physics turns doubtful, once for each kind of doubt.
class RunWarnings final : public Diagnostic {
public:
  RunWarnings(const Context& context, Console& console);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;

  const std::vector<std::string>& warnings() const { return warnings_; }

private:
  struct BeamWatch {
    double lost = 0;
    double sigma_x = 0, sigma_y = 0; ///< at the step before
  };

  void watch_energy(const state::Step& step, const solver::EnergyReport& energy);
  void watch_capped_jets(const state::Step& step, const solver::StepReport& report);
  void watch_down_ramp(const state::Step& step, const solver::StepReport& report);
  void watch_trapping(const state::Step& step, const solver::StepReport& report);
  void watch_envelope(const state::Step& step, const state::Envelope& envelope,
                      const std::vector<solver::EnvelopeLayer>& layers);
  void watch_beam(const state::Step& step, std::size_t index,
                  const std::vector<solver::BeamReport>& reports);

  bool first_of_kind(const std::string& kind);
  void warn(const state::Step& step, const std::string& text);

  const state::Problem& problem_;
  Console& console_;
  double highest_density_ = 0;
  double supply_ = 0; ///< the most energy per unit of s that the drivers can have given
  std::vector<BeamWatch> beams_;
  std::vector<std::string> kinds_, warnings_;
};

} // namespace aqwake::diagnostics
