#include "beam_format.hpp"
#include "density.hpp"
#include "input/checks/checks.hpp"
#include "input/module.hpp"
#include "input/schema/key_reader.hpp"
#include "input/schema/schema.hpp"
#include "input/tables/profile.hpp"
#include "structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

/// The units /kp and n0 refer to the profile's maximum, which is itself in the deck. So this reads
/// first, into a copy, just the keys that the maximum depends on.
std::optional<double> find_reference_density(const Deck::Document& document, Config config) {
  const KeyReader reader{document, config, {}, true};
  const auto read = [&](const std::string& table, const Keys& keys,
                        std::initializer_list<const char*> names) {
    for (const char* name : names) {
      const auto path = table + "." + name;
      if (const Value* value = find_value(document, path))
        reader.read(*keys.find(name), *value, path);
    }
  };
  auto& plasma = config.plasma;
  const auto keys = keys_of(plasma);
  read("plasma", keys, {"reference_density"});
  if (plasma.reference_density)
    return plasma.reference_density;

  read("plasma", keys, {"density", "density_file", "density_formula", "density_scale"});
  if (!plasma.density_formula.empty()) {
    read("model", keys_of(config.model), {"geometry"});
    read("plasma", keys, {"density_shift", "radius"});
    read("propagation", keys_of(config.propagation), {"start", "end"});
    auto& run = config.propagation;
    if (!config.origins.given("propagation.end") || run.end < run.start)
      run.end = run.start;
  } else if (!plasma.density_file.empty()) {
    plasma.density = {{0, largest_density_in(plasma.density_file, "plasma.density_file", config)}};
  }
  if (const double maximum = Density(config).maximum(); maximum > 0)
    return maximum;
  for (const Admixture& admixture : admixtures_of(plasma)) {
    read("plasma", keys, {admixture.key.c_str()});
    if (const double most = Density(config).most_admixed(admixture.key); most > 0)
      return most;
  }
  return {};
}

/// The choices that decide which other keys apply.
void infer_choices(Config& config) {
  const auto given = [&](const std::string& key) { return config.origins.given(key); };
  for (auto& beam : config.beams) {
    const bool points = !beam.current_profile.empty() || !beam.current_file.empty();
    if (points && !given("beam." + beam.name + ".profile"))
      beam.profile = BeamProfile::table;
    if (!given("beam." + beam.name + ".file_format"))
      beam.file_format = format_by_name(beam.file);
  }
  if (is_volume(config.model.geometry)) {
    if (!given("plasma.particles_per_cell"))
      config.plasma.particles_per_cell = config.plasma.temperature > 0 ? 4 : 1;
    make_square(config.plasma.particles_per_cell, "plasma.particles_per_cell", config);
  }
  auto& fields = config.output.fields;
  for (auto& laser : config.lasers) {
    const LaserModel& model = model_of(laser);
    laser.model = model.name;
    if (!given("output.fields") && !model.mesh.empty() &&
        std::count(fields.begin(), fields.end(), model.mesh) == 0)
      fields.push_back(model.mesh);
  }
}

void check_conflicts(Config& config) {
  for (const auto& section : sections_of(config)) {
    for (const auto& key : section.keys.all) {
      const auto path = section.path(key.name);
      if (!config.origins.given(path))
        continue;
      if (!key.conflict.empty()) {
        const bool pair = key.conflict.find(" both ") != std::string_view::npos;
        throw config.error(path, fmt::format("{}; remove {} (--set {}= does that)", key.conflict,
                                             pair ? "one" : "the key", path));
      }
      if (!key.idle.empty())
        config.warn(path, fmt::format("it has no effect because {}", key.idle));
    }
  }
}

} // namespace

Config read_config(const Deck& deck) {
  const auto& document = deck.document();
  Config config = read_structure(document);
  const KeyReader reader{document, config, find_reference_density(document, config)};
  for (const auto& section : sections_of(config)) {
    const Value* table = find_value(document, section.name);
    for (const auto& key : section.keys.all) {
      if (const Value* value = table ? table->find(key.name) : nullptr)
        reader.read(key, *value, section.path(key.name));
    }
  }
  config.plasma.reference_density = reader.reference_density;
  infer_choices(config);
  check_conflicts(config);

  for (const auto& module : modules())
    module->complete(config);
  complete_plasma(config);
  for (auto& beam : config.beams)
    complete_beam(beam, config);
  for (auto& laser : config.lasers)
    complete_laser(laser, config);
  complete_run(config);
  return config;
}

} // namespace aqwake::input
