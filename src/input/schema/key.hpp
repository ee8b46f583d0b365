#pragma once

#include "input/deck/config.hpp"
#include "input/text/units.hpp"

#include <functional>
#include <limits>
#include <string_view>
#include <variant>

namespace aqwake::input {

/// An enumeration's member, by the index of its name. Index −1 is an empty optional.
struct Choice {
  std::vector<std::string> names;
  std::function<int()> get;
  std::function<void(int)> set;
};

/// `names` are in the order of the enumeration.
template <class Enum>
Choice choice(Enum& member, std::vector<std::string> names) {
  return {std::move(names), [&member] { return static_cast<int>(member); },
          [&member](int index) { member = static_cast<Enum>(index); }};
}

template <class Enum>
Choice choice(std::optional<Enum>& member, std::vector<std::string> names) {
  return {std::move(names), [&member] { return member ? static_cast<int>(*member) : -1; },
          [&member](int index) { member = static_cast<Enum>(index); }};
}

/// The member of a Config that a key reads into and is echoed from.
using Target = std::variant<bool*, int*, std::int64_t*, std::optional<std::int64_t>*, double*,
                            std::optional<double>*, std::string*, std::filesystem::path*, Choice,
                            Profile*, PropagationConfig::Steps*, Interval*, std::optional<Beta>*,
                            std::vector<double>*, std::optional<std::array<double, 2>>*,
                            std::vector<std::string>*, std::vector<std::array<double, 2>>*>;

/// The values that a number may take.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool excludes_low = false;

  bool contains(double value) const {
    return (excludes_low ? value > low : value >= low) && value <= high;
  }
};

/// All that is known about one key. The setters chain, for the tables in schema_*.cpp.
struct Key {
  std::string_view name;
  Target target;
  std::string_view meaning;

  Dimension dimension = Dimension::number;
  Range range;
  std::string_view default_text; ///< where the member's initial value does not tell
  /// A bare number (so SI) outside this range probably lacks its unit.
  Range plausible;
  /// Given the other keys of its table: why the key must not be given, or why it does nothing.
  std::string_view conflict, idle;
  bool needs_volume = false; ///< it does nothing in other geometries

  Key(std::string_view key_name, Target member, std::string_view what)
      : name(key_name), target(std::move(member)), meaning(what) {}

  Key& unit(Dimension of) {
    dimension = of;
    return *this;
  }
  Key& within(double low, double high) { return range = {low, high, false}, *this; }
  Key& at_least(double low) {
    range.low = low;
    return *this;
  }
  Key& above(double low) {
    range.low = low;
    range.excludes_low = true;
    return *this;
  }
  Key& positive() { return above(0); }
  Key& by_default(std::string_view text) {
    default_text = text;
    return *this;
  }
  /// Left out or "auto": chosen from the physics.
  Key& automatic() { return by_default("auto"); }
  Key& usually(double low, double high) { return plausible = {low, high, false}, *this; }
  /// A length, which as a bare number is rarely more than `metres`.
  Key& length(double metres) { return unit(Dimension::length).usually(0, metres); }
  Key& in_volume() { return needs_volume = true, *this; }
  Key& refused_if(bool holds, std::string_view why) {
    if (holds && conflict.empty())
      conflict = why;
    return *this;
  }
  Key& idle_if(bool holds, std::string_view why) {
    if (holds && idle.empty())
      idle = why;
    return *this;
  }
};

/// The keys of one table, in the order of the documentation.
struct Keys {
  std::vector<Key> all;

  /// The reference lasts until the next call.
  Key& add(std::string_view name, Target target, std::string_view meaning);
  const Key* find(std::string_view name) const;
  std::vector<std::string> names() const;
};

} // namespace aqwake::input
