#include "doubts.hpp"

#include "diagnostics/common/output_units.hpp"
#include "diagnostics/measures/beam_moments.hpp"
#include "input/text/units.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>

namespace aqwake::diagnostics {

namespace {

using Json = nlohmann::ordered_json;

bool holds(const std::vector<std::string>& list, const std::string& item) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const auto& line : lines)
    text += line + '\n';
  return text;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);)
    lines.push_back(line);
  return lines;
}

} // namespace

Doubts::Doubts(const Context& context, Console& console)
    : problem_(context.problem), console_(console) {
  for (const auto& step : problem_.steps)
    highest_density_ = std::max(highest_density_, step.peak_density);
  if (context.resume) {
    told_ = lines_of(context.resume->read_text("warnings/kinds"));
    warnings_ = lines_of(context.resume->read_text("warnings/texts"));
  }
  if (context.resume && context.resume->contains("trust/findings")) {
    for (const Json& saved : Json::parse(context.resume->read_text("trust/findings"))) {
      Finding& finding = findings_.emplace_back(saved.get<Finding>());
      saved.at("kind").get_to(finding.kind);
      saved.at("doubt").get_to(finding.doubt);
    }
    return;
  }
  for (const auto& [cause, text] : context.doubts)
    findings_.push_back(over_whole_run(cause, text));
  // Version 0.1.0 kept only the words of its warnings.
  for (std::size_t k = 0; k < std::min(told_.size(), warnings_.size()); ++k)
    if (told_[k] == "energy" || told_[k].rfind("step ", 0) == 0)
      findings_.push_back(over_whole_run(told_[k].substr(0, told_[k].find(' ')), warnings_[k]));
}

Finding Doubts::over_whole_run(const std::string& cause, const std::string& text) const {
  const OutputUnits units(problem_);
  Finding finding{"",
                  cause,
                  text,
                  true,
                  units.position_um(problem_.steps.front().s),
                  units.position_um(problem_.steps.back().s),
                  units.xi_um(problem_.grid.length()),
                  0};
  for (const state::Beam& beam : problem_.beams)
    finding.beams.push_back(beam.name);
  return finding;
}

void Doubts::save(io::CheckpointWriter& checkpoint) const {
  checkpoint.write_text("warnings/kinds", joined(told_));
  checkpoint.write_text("warnings/texts", joined(warnings_));
  Json all = Json::array();
  for (const Finding& finding : findings_) {
    Json saved = finding;
    saved["kind"] = finding.kind;
    saved["doubt"] = finding.doubt;
    all.push_back(saved);
  }
  checkpoint.write_text("trust/findings", all.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void Doubts::open_step(const state::Step& step, const solver::StepReport& report) {
  step_ = &step;
  report_ = &report;
}

bool Doubts::reaches(std::size_t beam, double zeta) const {
  const solver::BeamMoments& all = report_->beams[beam].all;
  return all.weight > 0 && all.zeta + 2 * rms(all.zeta_variance) > zeta;
}

bool Doubts::touches_loaded_beam(double zeta) const {
  for (std::size_t b = 0; b < problem_.beams.size(); ++b)
    if (!problem_.beams[b].grows && reaches(b, zeta))
      return true;
  return false;
}

void Doubts::raise(const Trouble& trouble) {
  const OutputUnits units(problem_);
  const std::string kind = trouble.cause + (trouble.subject.empty() ? "" : " " + trouble.subject);
  auto finding = std::find_if(findings_.begin(), findings_.end(),
                              [&](const Finding& known) { return known.kind == kind; });
  if (finding == findings_.end()) {
    const double back = units.xi_um(problem_.grid.length());
    finding = findings_.insert(finding, {kind, trouble.cause, "", false,
                                         units.position_um(trouble.since.value_or(step_->s)), 0,
                                         back, back});
  }
  const bool doubt = trouble.gravity == Gravity::doubt ||
                     (trouble.gravity == Gravity::local && touches_loaded_beam(trouble.zeta));
  if (doubt || !finding->doubt)
    finding->text = trouble.text;
  finding->doubt |= doubt;
  finding->s_max_um = units.position_um(step_->s);
  finding->xi_max_um = std::max(finding->xi_max_um, units.xi_um(trouble.zeta));
  for (std::size_t b = 0; b < problem_.beams.size(); ++b)
    if ((trouble.beam ? *trouble.beam == b : reaches(b, trouble.zeta)) &&
        !holds(finding->beams, problem_.beams[b].name))
      finding->beams.push_back(problem_.beams[b].name);

  if (trouble.gravity == Gravity::note || holds(told_, kind))
    return;
  told_.push_back(kind);
  const auto s =
      input::describe_quantity(step_->s * problem_.units.length, input::Dimension::length);
  warnings_.push_back("at s = " + s + ": " + trouble.text);
  console_.warning(warnings_.back());
}

} // namespace aqwake::diagnostics
