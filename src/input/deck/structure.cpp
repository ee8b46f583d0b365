#include "structure.hpp"

#include "input/module.hpp"
#include "input/schema/schema.hpp"
#include "input/text/spelling.hpp"
#include "input/text/text.hpp"
#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace aqwake::input {
namespace {

/// Names that other codes, or symmetry, suggest and that no spelling rule would find.
constexpr std::pair<std::string_view, std::string_view> synonyms[] = {{"dr", "dx"},
                                                                      {"dz", "dxi"},
                                                                      {"dt", "ds"},
                                                                      {"step", "ds"},
                                                                      {"sigma_r", "sigma_x"},
                                                                      {"sigma_z", "sigma_xi"},
                                                                      {"emittance_x", "emittance"},
                                                                      {"current", "peak_current"},
                                                                      {"ppc", "particles_per_cell"},
                                                                      {"w0", "waist"},
                                                                      {"radius", "half_width"},
                                                                      {"r_max", "half_width"},
                                                                      {"length", "end"},
                                                                      {"n0", "density"}};

std::string correction(const std::string& name, const Section& section,
                       const std::vector<Section>& sections) {
  for (const auto& [typed, meant] : synonyms) {
    if (typed == name && section.keys.find(meant))
      return fmt::format("did you mean \"{}\"?", meant);
  }
  std::vector<std::string> homes;
  for (const auto& other : sections) {
    if (other.keys.find(name))
      homes.push_back(other.name.empty() ? "the top of the deck" : "[" + other.name + "]");
  }
  const auto nearest = nearest_spelling(name, section.keys.names());
  if (homes.empty()) {
    return nearest.empty() ? "`aqwake keys` lists the keys"
                           : fmt::format("did you mean \"{}\"?", nearest);
  }
  return (nearest.empty() ? "" : fmt::format("did you mean \"{}\"? Or ", nearest)) +
         "it belongs in " + list_of(homes);
}

void require_table(const Value& value, const std::string& path, const Deck::Document& document) {
  if (value.kind == Value::Kind::table)
    return;
  throw InputError(
      fmt::format("{0}: {1}: expected a table; write [{1}] on a line of its own, with single "
                  "brackets, and its keys below it",
                  document.place(value), path));
}

/// The names in a group such as [beam]. They become parts of file names.
std::vector<std::string> member_names(const Deck::Document& document, const TableGroup& of) {
  const std::string& group = of.name;
  const Value* table = document.root.find(group);
  if (!table)
    return {};
  const auto unnamed = [&](const Value& value) {
    return InputError(fmt::format(
        "{0}: {1}: each {1} needs a name; write [{1}.{2}], and set its keys as {1}.{2}.KEY",
        document.place(value), group, of.usual_member));
  };
  if (table->kind != Value::Kind::table)
    throw unnamed(*table);
  if (table->items.size() > limits::beams) {
    throw InputError(fmt::format(
        "{}: more than the limit of {} tables [{}.NAME]; {}", document.place(*table), limits::beams,
        group, group == "beam" ? "load a long train from a file" : "split the run"));
  }
  std::vector<std::string> names;
  std::set<std::string> lower;
  for (const auto& member : table->items) {
    if (member.kind != Value::Kind::table)
      throw unnamed(member);
    const auto& name = member.key;
    const auto refuse = [&](const char* cause) {
      return InputError(fmt::format("{}: {} {}: {}; rename it", document.place(member), group,
                                    excerpt(name), cause));
    };
    if (name.empty() || name.size() > 64 || !is_letter(name[0]) ||
        !std::all_of(name.begin(), name.end(), is_word_character)) {
      throw refuse("a name is a letter followed by up to 63 letters, digits or underscores");
    }
    if (!lower.insert(lower_case(name)).second)
      throw refuse("another name differs only in case, so their files would collide on some disks");
    // A misspelt name in --set would otherwise be reported as a beam that lacks most keys.
    const auto nearest = member.line == 0 && member.items.size() < 3 && !member.find("file")
                             ? nearest_spelling(name, names)
                             : "";
    if (!nearest.empty()) {
      throw InputError(fmt::format(
          "--set: {0}.{1}: the deck has no such {0}; did you mean \"{2}\"?", group, name, nearest));
    }
    names.push_back(name);
  }
  return names;
}

} // namespace

const Value* find_value(const Deck::Document& document, std::string_view path) {
  const Value* value = &document.root;
  if (path.empty())
    return value;
  for (const auto name : split(path, '.'))
    value = value ? value->find(name) : nullptr;
  return value;
}

Config read_structure(const Deck::Document& document) {
  if (document.root.items.empty()) {
    throw InputError(document.name +
                     ": the deck is empty; it needs a [plasma] and a [beam.NAME] or [laser.NAME]");
  }
  Config config;
  config.origins.deck = document.name;
  if (const Value* version = document.root.find("deck_version");
      version && version->number > config.deck_version) {
    throw InputError(
        fmt::format("{}: deck_version: this aqwake reads version {}; install a newer one",
                    document.place(*version), config.deck_version));
  }
  for (auto& name : member_names(document, {"beam", "driver"}))
    config.beams.emplace_back().name = name;
  for (auto& name : member_names(document, {"laser", "pulse"}))
    config.lasers.emplace_back().name = name;
  std::vector<std::string> tables{"beam", "laser"};
  for (const TableGroup& group : table_groups()) {
    tables.push_back(group.name);
    for (auto& name : member_names(document, group))
      config.tables.push_back({group.name, name, {}});
  }

  const auto sections = sections_of(config);
  for (const auto& section : sections) {
    if (!section.name.empty() && section.name.find('.') == std::string::npos)
      tables.push_back(section.name);
  }
  for (const auto& section : sections) {
    const Value* table = find_value(document, section.name);
    if (!table)
      continue;
    const bool top = section.name.empty();
    require_table(*table, section.name, document);
    if (!top)
      config.origins.places[section.name] = document.place(*table);
    for (const auto& value : table->items) {
      if (top && std::count(tables.begin(), tables.end(), value.key) > 0)
        continue;
      const auto path = section.path(value.key);
      config.origins.places[path] = document.place(value);
      if (section.keys.find(value.key))
        continue;
      if (top && value.kind == Value::Kind::table)
        throw config.error(path, "unknown table; " + suggestion(value.key, tables));
      throw config.error(path, "unknown key; " + correction(value.key, section, sections));
    }
  }
  return config;
}

} // namespace aqwake::input
