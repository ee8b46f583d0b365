#pragma once

#include <aqwake/deck.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

/// A TOML value that remembers where it was written, which toml++'s nodes forget when copied.
struct Value {
  enum class Kind { boolean, integer, real, text, list, table };
  Kind kind = Kind::table;
  std::string key; ///< its name in its table
  /// The line in the deck; 0 for a value from `--set`.
  std::uint32_t line = 0;

  bool boolean = false;
  std::int64_t integer = 0;
  double number = 0; ///< of an integer too
  std::string text;
  std::vector<Value> items; ///< of a list, or of a table in the order written

  bool is_number() const { return kind == Kind::integer || kind == Kind::real; }
  /// The member of a table, or null.
  const Value* find(std::string_view name) const {
    for (const auto& item : items) {
      if (item.key == name)
        return &item;
    }
    return nullptr;
  }
};

/// Throws InputError with the line, the cause and, for the usual slips, the fix.
Value parse_toml(const std::string& text, const std::string& name);

} // namespace aqwake::input

struct aqwake::Deck::Document {
  input::Value root;
  std::string name;             ///< for messages
  std::filesystem::path folder; ///< absolute

  /// "deck.toml:12" or "--set"
  std::string place(const input::Value& value) const {
    return value.line == 0 ? "--set" : name + ":" + std::to_string(value.line);
  }
};
