#include "main_results.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/measures/pulse_meter.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>

namespace aqwake::run {

namespace {

namespace fs = std::filesystem;
namespace names = diagnostics::names;
using Columns = MainResults::Columns;

/// In the tables' units: pC, µm, GV/m and ratios.
constexpr double negligible = 1e-6;
/// The share of the layers that the comparison of E_z leaves out.
constexpr double spike_share = 0.05;

/// input::Table would guess at the layout, and limits the columns, of which axis_ez.csv has many.
Columns read_columns(const fs::path& path) {
  const RunError damaged(path.string() + ": missing or damaged; start again with --overwrite");
  std::ifstream file(path);
  std::string header;
  std::getline(file, header);
  const auto headings = input::split(header, ',');
  Columns columns;
  for (std::string line; std::getline(file, line);) {
    const auto cells = input::split(line, ',');
    if (cells.size() != headings.size())
      throw RunError(damaged);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto number = input::whole_number(cells[i]);
      if (!number)
        throw RunError(damaged);
      columns[std::string(headings[i])].push_back(number->value);
    }
  }
  if (columns.empty())
    throw RunError(damaged);
  return columns;
}

double mean_without_spike(std::vector<double> values) {
  const auto dropped = static_cast<long>(spike_share * static_cast<double>(values.size()));
  std::sort(values.begin(), values.end());
  const auto end = values.end() - dropped;
  return std::accumulate(values.begin(), end, 0.0) / static_cast<double>(end - values.begin());
}

/// The spike at a bubble's back grows with every refinement, so it would swamp a maximum or an rms.
Effect compare_axis_ez(const Columns& base, const Columns& refined) {
  const auto stride = std::lround(base.at("xi_um").at(1) / refined.at("xi_um").at(1));
  Effect effect{"axis_ez_GVm"};
  double difference = 0, outputs = 0;
  for (const auto& [place, coarse] : base) {
    const auto fine = refined.find(place);
    if (place == "xi_um" || fine == refined.end())
      continue;
    std::vector<double> before, after, between;
    for (std::size_t n = 0; n < coarse.size() && n * stride < fine->second.size(); ++n) {
      const double value = fine->second[n * stride];
      before.push_back(std::abs(coarse[n]));
      after.push_back(std::abs(value));
      between.push_back(std::abs(value - coarse[n]));
    }
    effect.base += mean_without_spike(before);
    effect.refined += mean_without_spike(after);
    difference += mean_without_spike(between);
    ++outputs;
  }
  effect.base /= outputs;
  effect.refined /= outputs;
  // A weak laser's wake may be far below `negligible`, and only no wake at all has no scale.
  const double scale = std::max(effect.base, effect.refined);
  effect.change = scale > 0 ? difference / outputs / scale : 0;
  return effect;
}

} // namespace

ResultTables::ResultTables(const state::Problem& problem) {
  const auto stem = [](const fs::path& file) { return file.stem().string(); };
  for (const auto& beam : problem.beams)
    if (!beam.rigid)
      beams.push_back(stem(names::beam(beam.name)));
  for (const auto& laser : diagnostics::pulse_meters(problem))
    lasers.push_back(stem(names::laser(laser.name)));
}

MainResults::MainResults(const fs::path& folder, const ResultTables& tables)
    : axis_ez_(read_columns(folder / names::axis_ez)) {
  for (const auto& beam : tables.beams) {
    const Columns table = read_columns(folder / (beam + ".csv"));
    add_beam(beam, table, "");
    if (table.count("core_energy_MeV") > 0)
      add_beam(beam, table, "core_");
  }
  for (const auto& laser : tables.lasers) {
    const Columns table = read_columns(folder / (laser + ".csv"));
    for (const char* column : {"a0", "waist_um"})
      values_.push_back({laser + '.' + column, table.at(column).back(), 0});
  }
}

void MainResults::add_beam(const std::string& name, const Columns& table, const std::string& part) {
  const auto& energy = table.at(part + "energy_MeV");
  values_.push_back({name + '.' + part + "energy_change_MeV", energy.back() - energy.front(),
                     negligible * energy.front()});
  const std::string prefix = name + '.' + part;
  for (const char* column : {"energy_spread", "emittance_x_um", "emittance_y_um", "sigma_x_um",
                             "sigma_y_um", "charge_pC"})
    values_.push_back({prefix + column, table.at(part + column).back(), negligible});
}

std::vector<Effect> MainResults::effects_of(const MainResults& refined) const {
  std::vector<Effect> effects{compare_axis_ez(axis_ez_, refined.axis_ez_)};
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const double before = values_[i].value, after = refined.values_.at(i).value;
    const double scale = std::max(std::abs(before), std::abs(after));
    effects.push_back({values_[i].name, before, after,
                       scale > values_[i].negligible ? std::abs(after - before) / scale : 0});
  }
  return effects;
}

} // namespace aqwake::run
