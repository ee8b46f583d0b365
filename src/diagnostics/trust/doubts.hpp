#pragma once

#include "diagnostics/common/console.hpp"
#include "diagnostics/common/diagnostic.hpp"
#include "verdict.hpp"

#include <optional>

namespace aqwake::diagnostics {

/// What a finding does to a run's trust.
enum class Gravity {
  note,    ///< nothing; it is only listed
  warning, ///< nothing, but it is told at once
  local,   ///< a warning, and a doubt once it touches a beam of the deck
  doubt
};

/// A finding of one step, in plasma units.
struct Trouble {
  Gravity gravity;
  std::string cause;
  std::string subject; ///< tells findings of one cause apart
  std::string text;
  double zeta = 0;                      ///< it lies behind this
  std::optional<std::size_t> beam = {}; ///< the one that it touches, if not all that lie there
  std::optional<double> since = {};     ///< the s at which it began, if before this step
};

/// Collects a run's findings. Each is told once, and its ranges grow as it recurs.
class Doubts {
public:
  Doubts(const Context& context, Console& console);

  /// What is raised from now on was found in this step.
  void open_step(const state::Step& step, const solver::StepReport& report);
  void raise(const Trouble& trouble);
  void save(io::CheckpointWriter& checkpoint) const;

  const std::vector<std::string>& warnings() const { return warnings_; }
  const std::vector<Finding>& findings() const { return findings_; }
  /// Of the whole run, against which a step's plasma counts as thin.
  double highest_density() const { return highest_density_; }
  /// Whether a beam of the deck reaches behind `zeta` in this step.
  bool touches_loaded_beam(double zeta) const;

private:
  Finding over_whole_run(const std::string& cause, const std::string& text) const;
  bool reaches(std::size_t beam, double zeta) const;

  const state::Problem& problem_;
  Console& console_;
  const state::Step* step_ = nullptr;
  const solver::StepReport* report_ = nullptr;
  double highest_density_ = 0;
  std::vector<Finding> findings_;
  std::vector<std::string> told_, warnings_;
};

} // namespace aqwake::diagnostics
