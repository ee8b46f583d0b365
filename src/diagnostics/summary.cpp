#include "summary.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/common/output_units.hpp"
#include "io/files/atomic_file.hpp"

#include <nlohmann/json.hpp>

#include <fstream>
#include <sys/resource.h>

namespace aqwake::diagnostics {

namespace {

using Json = nlohmann::ordered_json;

const char* name_of(Summary::Status status) {
  if (status == Summary::Status::done)
    return "done";
  return status == Summary::Status::stopped ? "stopped" : "failed";
}

} // namespace

void write_summary(const std::filesystem::path& folder, const state::Problem& problem,
                   const Summary& summary) {
  const OutputUnits units(problem);
  std::size_t beam_particles = 0;
  for (const auto& beam : problem.beams)
    beam_particles += beam.rigid ? 0 : beam.census.count;

  Json json;
  json["version"] = AQWAKE_VERSION;
  json["status"] = name_of(summary.status);
  if (!summary.reason.empty())
    json["reason"] = summary.reason;
  json["trust"] = summary.verdict.trust();
  json["doubts"] = Json::array();
  json["notes"] = Json::array();
  for (const Finding& finding : summary.verdict.findings)
    json[finding.doubt ? "doubts" : "notes"].push_back(finding);
  json["steps"] = summary.steps;
  json["planned_steps"] = problem.steps.size();
  json["first_step"] = summary.first_step;
  if (summary.transfer) {
    json["energy_gain_J"] = Json::object();
    for (const auto& [beam, joule] : summary.transfer->gain_joule)
      json["energy_gain_J"][beam] = joule;
    if (summary.transfer->efficiency)
      json["transfer_efficiency"] = *summary.transfer->efficiency;
  }

  json["back_end"] = summary.back_end;
  json["precision"] = summary.precision;
  json["ranks"] = summary.ranks;
  json["threads"] = summary.threads;
  json["lanes"] = summary.lanes;
  json["jets"] = problem.plasma.jets();
  json["nodes"] = problem.grid.nodes();
  if (is_volume(problem.grid.geometry()))
    json["cells"] = {problem.grid.axes()[0].cells(), problem.grid.axes()[1].cells()};
  json["layers"] = problem.grid.layers();
  json["beam_particles"] = beam_particles;
  json["reference_density_cm3"] = units.per_cm3(1);
  json["skin_depth_um"] = units.um(1);
  if (uniform_in_y(problem.grid.geometry()))
    json["depth_um"] = units.um(units.depth());

  json["seconds"] = summary.seconds;
  json["setup_seconds"] = summary.setup_seconds;
  json["solver_seconds"] = summary.solver_seconds;
  json["output_seconds"] = summary.output_seconds;
  json["checkpoint_seconds"] = summary.checkpoint_seconds;
  auto& phases = json["phase_seconds"];
  phases["jets"] = summary.phases.jets;
  phases["fields"] = summary.phases.fields;
  phases["tridiagonal"] = summary.phases.tridiagonal;
  phases["beams"] = summary.phases.beams;
  phases["observers"] = summary.phases.observers;
  phases["waiting"] = summary.phases.waiting;
  json["peak_memory_MB"] = summary.peak_memory * 1e-6;
  json["layer_state_MB"] = summary.layer_bytes * 1e-6;
  json["warnings"] = summary.warnings;

  // Warnings quote file names, which need not be UTF-8.
  io::write_file(folder / names::summary,
                 json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::optional<std::vector<std::string>>
warnings_of_finished_run(const std::filesystem::path& folder) {
  std::ifstream file(folder / names::summary);
  if (!file)
    return {};
  try {
    const Json json = Json::parse(file);
    if (json.at("status").get<std::string>() == name_of(Summary::Status::done))
      return json.at("warnings").get<std::vector<std::string>>();
  } catch (const Json::exception&) {
    // A damaged summary proves nothing, so the run counts as unfinished.
  }
  return {};
}

std::optional<Verdict> stored_verdict(const std::filesystem::path& folder) {
  try {
    std::ifstream file(folder / names::summary);
    const Json json = Json::parse(file);
    Verdict verdict{json.at("trust") == "failed", {}};
    for (const bool doubt : {true, false})
      for (const Json& finding : json.at(doubt ? "doubts" : "notes"))
        verdict.findings.emplace_back(finding.get<Finding>()).doubt = doubt;
    return verdict;
  } catch (const Json::exception&) {
    return {};
  }
}

double peak_memory() {
  // Linux lets getrusage inherit the peak of the process that launched this one.
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:" && status >> kibibytes)
      return kibibytes * 1024;
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss);
#else
  return static_cast<double>(usage.ru_maxrss) * 1024;
#endif
}

} // namespace aqwake::diagnostics
