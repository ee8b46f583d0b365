#pragma once

#include "diagnostics/common/diagnostic.hpp"

#include <optional>

namespace aqwake::diagnostics {

/// Follows the energy that each beam takes from the wake or gives to it.
class EnergyTransfer final : public Diagnostic {
public:
  struct Totals {
    std::vector<std::pair<std::string, double>> gain_joule; ///< by beam; a driver's is negative
    /// What the beams that gain have taken, over what the drivers gave. Empty if there is none of
    /// either.
    std::optional<double> efficiency;
  };

  explicit EnergyTransfer(const Context& context);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;
  /// Empty if the run began in a version that did not count.
  std::optional<Totals> totals() const;

private:
  const state::Problem& problem_;
  bool complete_;
  std::vector<double> sums_;
};

} // namespace aqwake::diagnostics
