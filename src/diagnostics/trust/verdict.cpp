#include "verdict.hpp"

#include "input/text/units.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>

namespace aqwake::diagnostics {

namespace {

std::string range_text(double from_um, double to_um) {
  const auto text = [](double um) {
    return input::describe_quantity(um * 1e-6, input::Dimension::length);
  };
  return from_um == to_um ? text(from_um) : text(from_um) + " to " + text(to_um);
}

} // namespace

void to_json(nlohmann::ordered_json& json, const Finding& finding) {
  json = {{"cause", finding.cause},         {"message", finding.text},
          {"s_min_um", finding.s_min_um},   {"s_max_um", finding.s_max_um},
          {"xi_min_um", finding.xi_min_um}, {"xi_max_um", finding.xi_max_um},
          {"beams", finding.beams}};
}

void from_json(const nlohmann::ordered_json& json, Finding& finding) {
  json.at("cause").get_to(finding.cause);
  json.at("message").get_to(finding.text);
  json.at("s_min_um").get_to(finding.s_min_um);
  json.at("s_max_um").get_to(finding.s_max_um);
  json.at("xi_min_um").get_to(finding.xi_min_um);
  json.at("xi_max_um").get_to(finding.xi_max_um);
  json.at("beams").get_to(finding.beams);
}

std::string Verdict::trust() const {
  const bool doubtful = std::any_of(findings.begin(), findings.end(),
                                    [](const Finding& finding) { return finding.doubt; });
  return failed ? "failed" : doubtful ? "doubtful" : "ok";
}

std::string Verdict::headline() const {
  std::set<std::string> causes;
  for (const Finding& finding : findings)
    if (finding.doubt)
      causes.insert(finding.cause);
  return causes.empty() ? trust() : fmt::format("{} ({})", trust(), fmt::join(causes, ", "));
}

std::string Verdict::text() const {
  std::string lines;
  for (const bool doubt : {false, true}) {
    for (const Finding& finding : findings) {
      if (finding.doubt != doubt)
        continue;
      const std::string beams =
          finding.beams.empty() ? "no beam" : fmt::format("{}", fmt::join(finding.beams, ", "));
      lines += fmt::format("{}: s = {}, xi = {}, touching {}: {}\n", doubt ? "Doubt" : "Note",
                           range_text(finding.s_min_um, finding.s_max_um),
                           range_text(finding.xi_max_um, finding.xi_min_um), beams, finding.text);
    }
  }
  return lines + "Trust: " + headline();
}

} // namespace aqwake::diagnostics
