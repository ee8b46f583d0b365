#include "keys.hpp"

#include "input/module.hpp"
#include "input/text/spelling.hpp"
#include "input/text/text.hpp"
#include "key_writer.hpp"
#include "schema.hpp"

#include <fmt/format.h>

namespace aqwake::input {
namespace {

constexpr std::string_view introduction =
    "A quantity is a string with a unit, such as \"3 um\", or a bare number in the SI unit shown "
    "in "
    "brackets. A key marked auto is chosen from the physics when it is left out.";

template <class... Members>
bool holds(const Key& key) {
  return (std::holds_alternative<Members*>(key.target) || ...);
}

std::string kind_of(const Key& key) {
  if (const auto* options = std::get_if<Choice>(&key.target))
    return list_of(options->names);
  if (holds<bool>(key))
    return "true or false";
  if (holds<int, std::int64_t, std::optional<std::int64_t>>(key))
    return "whole number";
  if (holds<std::string>(key))
    return "text";
  if (holds<std::filesystem::path>(key))
    return "path";
  if (holds<std::vector<std::string>>(key))
    return "list of " + list_of(field_names());
  const auto quantity = key.dimension == Dimension::number
                            ? "number"
                            : fmt::format("{} [{}]", dimension_name(key.dimension),
                                          allows_bare_number(key.dimension) ? si_unit(key.dimension)
                                                                            : "needs a unit");
  if (holds<Profile>(key))
    return "points of length and " + quantity;
  if (holds<PropagationConfig::Steps>(key))
    return quantity + ", or points of two lengths";
  if (holds<std::vector<std::array<double, 2>>>(key))
    return "points of two lengths";
  if (holds<Interval>(key))
    return "steps, or " + quantity;
  if (holds<std::optional<Beta>>(key))
    return quantity + " or matched";
  if (holds<std::vector<double>, std::optional<std::array<double, 2>>>(key))
    return "list of " + quantity;
  return quantity;
}

std::string default_of(const Key& key) {
  const auto text = key.default_text.empty() ? value_text(key) : std::string(key.default_text);
  return text.empty() ? "none" : text;
}

std::string wrapped(std::string_view text, std::size_t indent) {
  std::string result, line;
  const auto flush = [&] { result += std::string(indent, ' ') + line + "\n"; };
  for (const auto word : split(text, ' ')) {
    if (!line.empty() && indent + line.size() + word.size() >= 80) {
      flush();
      line.clear();
    }
    line.append(line.empty() ? "" : " ").append(word);
  }
  flush();
  return result;
}

Config defaults() {
  Config config;
  config.beams.emplace_back().name = "NAME";
  config.lasers.emplace_back().name = "NAME";
  for (const TableGroup& group : table_groups())
    config.tables.push_back({group.name, "NAME", {}});
  return config;
}

} // namespace

std::string keys_text() {
  auto config = defaults();
  std::string text = wrapped(introduction, 0);
  for (const auto& section : sections_of(config)) {
    text += section.name.empty() ? "\n" : "\n[" + section.name + "]\n";
    for (const auto& key : section.keys.all) {
      text += fmt::format("{}: {}; default {}\n{}", section.path(key.name), kind_of(key),
                          default_of(key), wrapped(key.meaning, 4));
    }
  }
  return text;
}

std::string keys_markdown() {
  auto config = defaults();
  std::string text = "# Deck keys\n\n<!-- Generated from the schema: aqwake keys --markdown > "
                     "docs/keys.md -->\n\n" +
                     wrapped(std::string(introduction) +
                                 " [deck.md](deck.md) explains units, tables and formulas.",
                             0);
  for (const auto& section : sections_of(config)) {
    text += section.name.empty() ? "\n## Top level\n" : "\n## `[" + section.name + "]`\n";
    text += "\n| key | value | default | meaning |\n|---|---|---|---|\n";
    for (const auto& key : section.keys.all) {
      text += fmt::format("| `{}` | {} | {} | {} |\n", key.name, kind_of(key), default_of(key),
                          replace_all(key.meaning, "*", "\\*"));
    }
  }
  return text;
}

} // namespace aqwake::input
