#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// Something that is wrong, or may be, in a part of a run.
struct Finding {
  std::string kind;  ///< there is one finding of each, as in "size witness"
  std::string cause; ///< a word of the list in docs/trust.md
  std::string text;  ///< what was found, and what to do
  bool doubt = true; ///< or else a note, which leaves the run's trust as it is
  double s_min_um = 0, s_max_um = 0, xi_min_um = 0, xi_max_um = 0;
  std::vector<std::string> beams = {}; ///< those that it touches
};

void to_json(nlohmann::ordered_json& json, const Finding& finding);
void from_json(const nlohmann::ordered_json& json, Finding& finding);

/// How far a run's results can be trusted.
struct Verdict {
  bool failed = false;
  std::vector<Finding> findings;

  /// "ok", "doubtful" or "failed".
  std::string trust() const;
  /// "doubtful (energy, gauss)"
  std::string headline() const;
  /// The headline and a line for each finding, as a run ends with them.
  std::string text() const;
};

} // namespace aqwake::diagnostics
