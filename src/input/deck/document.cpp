#include "document.hpp"

#include "input/text/text.hpp"
#include "limits.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <utility>

namespace aqwake::input {
namespace {

constexpr auto npos = std::string_view::npos;

Value to_value(const toml::node& node) {
  Value value;
  value.line = std::max<std::uint32_t>(1, node.source().begin.line);
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, member] : *table)
      members.emplace_back(&key, &member);
    std::stable_sort(members.begin(), members.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [key, member] : members) {
      value.items.push_back(to_value(*member));
      value.items.back().key = key->str();
    }
  } else if (const auto* list = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const auto& item : *list)
      value.items.push_back(to_value(item));
  } else if (const auto* boolean = node.as_boolean()) {
    value.kind = Value::Kind::boolean;
    value.boolean = boolean->get();
  } else if (const auto* integer = node.as_integer()) {
    value.kind = Value::Kind::integer;
    value.integer = integer->get();
    value.number = static_cast<double>(value.integer);
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Value::Kind::real;
    value.number = real->get();
  } else {
    value.kind = Value::Kind::text;
    if (const auto* time = node.as_time()) { // wall_time = 12:00:00
      value.text =
          fmt::format("{}:{:02}:{:02}", time->get().hour, time->get().minute, time->get().second);
    } else {
      value.text = node.value_or(std::string("a date"));
    }
  }
  return value;
}

/// The fix for the slips that people make in a line of TOML.
std::string advice(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != npos; };
  if (has("\u201c") || has("\u201d") || has("\u2018") || has("\u201e"))
    return "use straight quotes (\")";
  if (has("\\"))
    return "write a path with / or in 'single quotes'";
  const auto equals = line.find('=');
  if (equals == npos)
    return has("[") ? "" : "write key = value, and start comments with #";
  const auto value = trim(line.substr(equals + 1, line.find('#', equals) - equals - 1));
  if (value.empty())
    return "give a value or delete the line";
  if (value.find_first_of("\"'[{") != npos)
    return "";
  if (lower_case(value) == "true" || lower_case(value) == "false")
    return "write true or false in lower case";
  if (value.find(',') != npos)
    return "the comma is not allowed here: write decimals with a point, and lists in [brackets]";
  if (plain_characters(value).find_first_not_of("0123456789.eE+-") == npos) {
    return "write a number like 0.5 or -1.0e17, with a digit on each side of the point";
  }
  return fmt::format("put text and quantities in quotes: {} = {}", trim(line.substr(0, equals)),
                     excerpt(value));
}

/// Text pasted from a web page or a mail has fixed spaces and long minus signs, which TOML forbids
/// outside strings. Also bounds the depth of dotted keys, which toml++ follows by recursion.
std::string tidy(std::string_view text, const std::string& name) {
  std::string result;
  std::string_view closing; // of the string or comment that is open
  std::size_t dots = 0;
  for (auto rest = text; !rest.empty();) {
    std::size_t length = 1;
    if (!closing.empty()) {
      if (starts_with(rest, closing)) {
        length = std::exchange(closing, {}).size();
      } else if (rest[0] == '\\' && closing[0] == '"') {
        length = std::min<std::size_t>(2, rest.size());
      }
    } else if (rest[0] == '"' || rest[0] == '\'') {
      length = starts_with(rest, "\"\"\"") || starts_with(rest, "'''") ? 3 : 1;
      closing = rest.substr(0, length);
    } else if (rest[0] == '#') {
      closing = "\n";
      dots = 0;
    } else if (starts_with(rest, "\u00a0") || starts_with(rest, "\u2212")) {
      length = starts_with(rest, "\u00a0") ? 2 : 3;
      result += plain_characters(rest.substr(0, length));
      rest.remove_prefix(length);
      continue;
    } else if (rest[0] == '\n' || rest[0] == ',' || rest[0] == '=') {
      dots = 0;
    } else if (rest[0] == '.' && ++dots > limits::key_depth) {
      throw InputError(fmt::format("{}:{}: more than {} dots in a key, or a list without commas",
                                   name, 1 + std::count(result.begin(), result.end(), '\n'),
                                   limits::key_depth));
    }
    result += rest.substr(0, length);
    rest.remove_prefix(length);
  }
  return result;
}

} // namespace

Value parse_toml(const std::string& text, const std::string& name) {
  try {
    return to_value(toml::parse(tidy(text, name)));
  } catch (const toml::parse_error& error) {
    const auto lines = split(text, '\n');
    const auto number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const auto line = trim(lines[number - 1]);
    const bool repeated = error.description().find("redefine") != npos;
    const auto fix = repeated ? "give each key and table once" : advice(line);
    throw InputError(fmt::format("{}:{}: not valid TOML: {}\n  {}{}{}", name, number,
                                 error.description(), excerpt(line), fix.empty() ? "" : "\n  ",
                                 fix));
  }
}

} // namespace aqwake::input
