#include "key_reader.hpp"

#include "input/deck/elements.hpp"
#include "input/tables/profile.hpp"
#include "input/text/number.hpp"
#include "input/text/spelling.hpp"
#include "input/text/text.hpp"
#include "schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace aqwake::input {
namespace {

using Kind = Value::Kind;

std::string shown(const Value& value) {
  if (value.kind == Kind::boolean)
    return value.boolean ? "true" : "false";
  if (value.kind == Kind::text)
    return excerpt(value.text);
  if (value.kind == Kind::integer)
    return std::to_string(value.integer);
  return value.kind == Kind::real   ? format_number(value.number)
         : value.kind == Kind::list ? "a list"
                                    : "a table";
}

std::string word_of(const Value& value) { return lower_case(trim(value.text)); }

std::string requirement(const Range& range, Dimension dimension) {
  const auto text = [&](double bound) {
    return bound == 0 || dimension == Dimension::number ? format_number(bound)
                                                        : describe_quantity(bound, dimension);
  };
  if (std::isfinite(range.high))
    return fmt::format("from {} to {}", text(range.low), text(range.high));
  if (range.low == 0)
    return range.excludes_low ? "positive" : "zero or positive, not negative";
  return (range.excludes_low ? "above " : "at least ") + text(range.low);
}

/// Seconds from "HH:MM:SS" or "D-HH:MM:SS", as batch systems write them.
double clock_time(std::string_view text) {
  const auto plain = replace_all(trim(text), "-", ":");
  const auto parts = split(plain, ':');
  double seconds = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const auto number = whole_number(parts[i]);
    if (!number || !std::isfinite(number->value) || parts.size() < 3 || parts.size() > 4) {
      throw InputError(excerpt(text) +
                       " is not a time; write hours:minutes:seconds, or \"90 min\"");
    }
    seconds = seconds * (parts.size() == 4 && i == 1 ? 24 : 60) + number->value;
  }
  return seconds;
}

double element_mass(std::string_view text) {
  std::vector<std::string> symbols;
  for (const auto& element : elements) {
    const auto word = lower_case(trim(text));
    if (word == lower_case(element.symbol) || word == element.name)
      return element.weight * constants::atomic_mass_unit;
    symbols.emplace_back(element.symbol);
  }
  throw InputError(fmt::format("unknown element {}; use {}, or a mass such as \"7 u\"",
                               excerpt(text), list_of(symbols)));
}

int index_of(const Value& value, const std::vector<std::string>& names) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (word_of(value) == lower_case(names[i]))
      return static_cast<int>(i);
  }
  const auto nearest = value.kind == Kind::text ? nearest_spelling(value.text, names) : "";
  throw InputError(fmt::format("{} is not a choice{}; use {}", shown(value),
                               nearest.empty() ? "" : " (did you mean \"" + nearest + "\"?)",
                               list_of(names)));
}

/// Visits a key's target. Its errors have no place; `KeyReader::read` adds it.
struct Visitor {
  const KeyReader& reader;
  const Key& key;
  const Value& value;
  const Value* culprit = &value; ///< the item of a list being read, which has its own line
  std::string item{};            ///< and its name, "point 3: "
  std::string doubt{};

  double quantity(const Value& from, Dimension dimension, const Range& range,
                  const Range& plausible) {
    if (!from.is_number() && from.kind != Kind::text) {
      throw InputError(
          fmt::format("expected one {}, not {}", dimension_name(dimension), shown(from)));
    }
    if (!std::isfinite(from.number))
      throw InputError("the value must be finite, not " + shown(from));
    const auto text =
        from.is_number() ? format_number(from.number) : plain_characters(trim(from.text));
    const double number = dimension == Dimension::mass && !text.empty() && is_letter(text[0])
                              ? element_mass(text)
                          : dimension == Dimension::time && text.find(':') != std::string::npos
                              ? clock_time(text)
                              : parse_quantity(text, dimension, reader.reference_density);
    const bool bare = whole_number(text) && number != 0;
    const auto units = bare && dimension != Dimension::number ? customary_units(dimension)
                                                              : std::vector<std::string>{"%"};
    const auto meant = [&] {
      // The units of a particle's charge and of an ordinary current are not the likely slips.
      const auto unit = dimension == Dimension::current ? "kA"
                        : key.name == "charge"          ? "pC"
                        : key.name == "field"           ? "GV/m"
                                                        : units[0];
      return fmt::format("{0} has no unit, so it means {0}{1}{2}; did you mean \"{0} {3}\"?", text,
                         dimension == Dimension::number ? "" : " ", si_unit(dimension), unit);
    };
    if (!range.contains(number)) {
      const bool hint = bare && std::isfinite(range.high) &&
                        (dimension != Dimension::number || std::isfinite(plausible.high));
      throw InputError(fmt::format("{} is out of range: it must be {}{}", shown(from),
                                   requirement(range, dimension), hint ? ". " + meant() : ""));
    }
    if (bare && !plausible.contains(std::abs(number)) && doubt.empty())
      doubt = meant();
    return number;
  }
  double quantity(const Value& from) {
    return quantity(from, key.dimension, key.range, key.plausible);
  }

  std::int64_t integer() const {
    std::int64_t result = value.integer;
    if (value.kind != Kind::integer) { // 2e5 particles
      const auto written = whole_number(plain_characters(trim(value.text)));
      const double number = value.kind == Kind::real          ? value.number
                            : written && !written->if_grouped ? written->value
                                                              : 0.5;
      if (number != std::floor(number))
        throw InputError("expected a whole number, not " + shown(value));
      if (std::abs(number) > 9e18)
        throw InputError(shown(value) + " is too large; check its exponent");
      result = static_cast<std::int64_t>(number);
    }
    if (!key.range.contains(static_cast<double>(result))) {
      throw InputError(fmt::format("{} is out of range: it must be {}", shown(value),
                                   requirement(key.range, Dimension::number)));
    }
    return result;
  }

  std::string text() const {
    if (value.is_number())
      return shown(value);
    if (value.kind != Kind::text || trim(value.text).empty())
      throw InputError("expected text in quotes, not " + shown(value));
    if (value.text.find('\0') != std::string::npos)
      throw InputError("the text holds a null character; remove it");
    require_utf8(value.text);
    return value.text;
  }

  /// A single value stands for a list of one.
  template <class Read>
  void for_each_item(std::string_view noun, Read read) {
    if (value.kind != Kind::list)
      return read(value);
    for (std::size_t i = 0; i < value.items.size(); ++i) {
      culprit = &value.items[i];
      item = fmt::format("{} {}: ", noun, i + 1);
      read(value.items[i]);
    }
    culprit = &value;
    item.clear();
  }

  void operator()(bool* member) const {
    if (value.kind != Kind::boolean && word_of(value) != "true" && word_of(value) != "false") {
      throw InputError("expected true or false, not " + shown(value));
    }
    *member = value.boolean || word_of(value) == "true";
  }
  void operator()(int* member) const {
    *member = static_cast<int>(std::min<std::int64_t>(integer(), std::numeric_limits<int>::max()));
  }
  void operator()(std::int64_t* member) const { *member = integer(); }
  void operator()(std::optional<std::int64_t>* member) const {
    if (key.default_text != "auto" || word_of(value) != "auto")
      *member = integer();
  }
  void operator()(double* member) { *member = quantity(value); }
  void operator()(std::optional<double>* member) {
    if (key.default_text != "auto" || word_of(value) != "auto")
      *member = quantity(value);
  }
  void operator()(std::string* member) const { *member = text(); }
  void operator()(const Choice& member) const { member.set(index_of(value, member.names)); }

  void operator()(std::filesystem::path* member) const {
    namespace fs = std::filesystem;
    std::string name = text();
    const char* home = std::getenv("HOME");
    if (home && starts_with(name, "~/"))
      name.replace(0, 1, home);
    std::error_code ignored;
    fs::path file = reader.document.folder / name;
    // Also try the folder in which a shell completed the name, and the slashes of Windows.
    for (const auto& other : {value.line == 0 ? fs::absolute(name, ignored) : file,
                              reader.document.folder / replace_all(name, "\\", "/")}) {
      if (!fs::exists(file, ignored) && fs::exists(other, ignored))
        file = other;
    }
    // Only the folder is resolved: a link's own name may be what tells the file's format.
    const auto folder = fs::weakly_canonical(file.parent_path(), ignored);
    *member = folder.empty() ? file : folder / file.filename();
    require_utf8(member->string());
  }

  void operator()(Profile* member) {
    member->clear();
    if (value.kind != Kind::list &&
        (key.dimension == Dimension::density || key.dimension == Dimension::electric_field)) {
      return member->push_back({0, quantity(value)});
    }
    if (value.kind == Kind::list && value.items.empty())
      throw InputError("the list has no points; add some or remove the key");
    const Range usual{0, key.dimension == Dimension::density || key.dimension == Dimension::length
                             ? usual_distance
                             : usual_window};
    for_each_item("point", [&](const Value& point) {
      if (point.kind != Kind::list || point.items.size() != 2) {
        throw InputError("expected points like [[position, value], [position, value]]; write "
                         "decimals with a point");
      }
      const double position =
          reader.skip_positions ? 0 : quantity(point.items[0], Dimension::length, {}, usual);
      member->push_back({position, quantity(point.items[1])});
    });
    if (const auto fault = sort_profile(*member, key.dimension == Dimension::current)) {
      culprit = &value.items[fault->index];
      throw InputError(fmt::format("point {}: {}", fault->index + 1, fault->cause));
    }
  }

  void operator()(PropagationConfig::Steps* member) {
    Profile& table = member->table;
    if (value.kind != Kind::list) {
      table = word_of(value) == "auto" ? Profile{} : Profile{{0, quantity(value)}};
      return;
    }
    (*this)(&table);
    const auto together = [](const Point& a, const Point& b) { return a.position == b.position; };
    if (std::adjacent_find(table.begin(), table.end(), together) != table.end())
      throw InputError(
          "two points have the same position; each gives the step from there on, so remove one");
  }

  void operator()(Interval* member) {
    const auto bare = value.is_number()
                          ? value.number
                          : whole_number(trim(value.text)).value_or(Number{0.5, 0, 0, {}}).value;
    if (bare != std::floor(bare)) {
      member->length = quantity(value);
    } else if (bare != 0) { // 0 switches it off
      member->steps = integer();
    }
  }

  void operator()(std::optional<Beta>* member) {
    const auto word = word_of(value);
    if (word != "matched" && !word.empty() && is_letter(word[0])) {
      throw InputError(shown(value) + " is neither a length nor \"matched\"");
    }
    *member = word == "matched" ? Beta{true, 0} : Beta{false, quantity(value)};
  }

  void operator()(std::vector<double>* member) {
    member->clear();
    for_each_item("item", [&](const Value& entry) { member->push_back(quantity(entry)); });
  }

  void operator()(std::optional<std::array<double, 2>>* member) {
    std::vector<double> ends;
    (*this)(&ends);
    if (ends.size() != 2 || ends[0] == ends[1])
      throw InputError("expected two different positions, [xi_min, xi_max]");
    *member = {std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
  }

  void operator()(std::vector<std::array<double, 2>>* member) {
    member->clear();
    const auto read = [&](const Value& point) {
      if (point.kind != Kind::list || point.items.size() != 2)
        throw InputError(R"(expected points like [["5 um", "0 um"], ["0 um", "2 um"]])");
      member->push_back({quantity(point.items[0]), quantity(point.items[1])});
    };
    // One point needs no outer brackets.
    const bool single = !value.items.empty() && value.items[0].kind != Kind::list;
    single ? read(value) : for_each_item("point", read);
  }

  void operator()(std::vector<std::string>* member) {
    member->clear();
    for_each_item("item", [&](const Value& entry) {
      const std::string& field = field_names().at(index_of(entry, field_names()));
      if (std::count(member->begin(), member->end(), field) == 0)
        member->push_back(field);
    });
  }
};

} // namespace

void KeyReader::read(const Key& key, const Value& value, const std::string& path) const {
  Visitor visitor{*this, key, value};
  try {
    std::visit(visitor, key.target);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}{}", document.place(*visitor.culprit), path,
                                 visitor.item, error.what()));
  }
  if (!visitor.doubt.empty())
    config.doubt_unit(path, visitor.doubt + " Write a unit to confirm the value.");
}

} // namespace aqwake::input
