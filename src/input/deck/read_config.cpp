#include "beam_format.hpp"
#include "density.hpp"
#include "input/checks/checks.hpp"
#include "input/density/load_density.hpp"
#include "input/module.hpp"
#include "input/schema/key_reader.hpp"
#include "input/schema/schema.hpp"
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
  const auto read = [&](const std::string& table, std::initializer_list<const char*> names,
                        const std::string& prefix = "") {
    for (const Section& section : sections_of(config)) {
      for (const char* name : names) {
        const auto path = section.path(prefix + name);
        const Value* value = section.name == table ? find_value(document, path) : nullptr;
        if (value)
          reader.read(*section.keys.find(prefix + name), *value, path);
      }
    }
  };
  const auto profile_keys = {"density", "density_file", "density_record", "density_formula",
                             "density_scale"};
  const auto complete = [&](DensityKeys& keys, const std::string& table, double mass) {
    if (keys.density_formula.empty() && keys.density_file.empty())
      return;
    read("model", {"geometry"});
    if (keys.density_formula.empty())
      return peek_at_density(keys, table, config, mass);
    read("propagation", {"start", "end"});
    auto& run = config.propagation;
    if (!config.origins.given("propagation.end") || run.end < run.start)
      run.end = run.start;
  };
  const auto read_profile_of = [&](const std::string& table, const std::string& prefix) {
    read(table, profile_keys, prefix);
    if (config.origins.given(table + "." + prefix + "density_formula"))
      read(table, {"density_shift", "radius"}, prefix);
  };

  auto& plasma = config.plasma;
  read("plasma", {"reference_density"});
  if (plasma.reference_density)
    return plasma.reference_density;
  read_profile_of("plasma", "");
  complete(plasma, "plasma", 0);
  if (const double maximum = Density(config, {}).maximum(); maximum > 0)
    return maximum;

  for (const Admixture& admixture : admixtures_of(config)) {
    read(admixture.table, {"element"}, admixture.prefix);
    read_profile_of(admixture.table, admixture.prefix);
  }
  double most = 0;
  for (Admixture& admixture : admixtures_of(config)) {
    complete(admixture.profile, admixture.table, admixture.mass);
    most = std::max(most, Density(config, {admixture}).most_admixed(0));
  }
  return most > 0 ? std::optional(most) : std::nullopt;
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
