#include "convergence_table.hpp"

#include "io/files/csv_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::run {

namespace {

using Refinements = std::vector<const Refinement*>;

const Effect& largest_effect(const Refinement& refinement) {
  return *std::max_element(refinement.effects.begin(), refinement.effects.end(),
                           [](auto& a, auto& b) { return a.change < b.change; });
}

std::string percent(double share) {
  return share > 0 && share < 5e-6 ? "<0.001%" : fmt::format("{:.3f}%", 100 * share);
}

std::string as_options(const Refinement& refinement) {
  std::string options;
  for (const auto& assignment : refinement.overrides) {
    const auto value = assignment.find('=') + 1;
    options += " --set ";
    options += assignment.find(' ') == std::string::npos
                   ? assignment
                   : assignment.substr(0, value) + '"' + assignment.substr(value) + '"';
  }
  return options;
}

std::string table(const Refinements& columns) {
  const auto& results = columns.front()->effects;
  std::size_t width = 0;
  for (const auto& effect : results)
    width = std::max(width, effect.result.size());
  std::string text = fmt::format("{:{}} {:>11}", "result", width, "as it is");
  for (const auto* refinement : columns)
    text += fmt::format(" {:>9}", refinement->name);
  for (std::size_t row = 0; row < results.size(); ++row) {
    text += fmt::format("\n{:{}} {:11.5g}", results[row].result, width, results[row].base);
    for (const auto* refinement : columns)
      text += fmt::format(" {:>9}", percent(refinement->effects[row].change));
  }
  return text + '\n';
}

} // namespace

void judge_refinements(ConvergenceReport& report) {
  Refinements tried;
  std::string legend;
  for (const auto& refinement : report.refinements) {
    if (refinement.skipped.empty())
      tried.push_back(&refinement);
    legend += fmt::format("{:10}{}\n", refinement.name,
                          refinement.skipped.empty() ? as_options(refinement)
                                                     : " not tried: " + refinement.skipped);
  }
  if (tried.empty()) {
    report.text = legend;
    return;
  }
  report.text = "Change of each result on refining:\n\n" + table(tried) + '\n' + legend + '\n';
  const Refinement& first = **std::max_element(tried.begin(), tried.end(), [](auto* a, auto* b) {
    return largest_effect(*a).change < largest_effect(*b).change;
  });
  const Effect& effect = largest_effect(first);
  if (effect.change == 0) {
    report.text += "No refinement changes any result.\n";
    return;
  }
  report.refine_first = first.name;
  report.text += fmt::format("Refine {} first: it changes {} by {}, the most of all.\n", first.name,
                             effect.result, percent(effect.change));
}

std::string convergence_csv(const ConvergenceReport& report) {
  std::string text = "refinement,result,base,refined,change\n";
  for (const auto& refinement : report.refinements)
    for (const auto& effect : refinement.effects)
      text += fmt::format("{},{},{},{},{}\n", refinement.name, effect.result,
                          io::format_number(effect.base), io::format_number(effect.refined),
                          io::format_number(effect.change));
  return text;
}

} // namespace aqwake::run
