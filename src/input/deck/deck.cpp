#include "config.hpp"
#include "document.hpp"
#include "echo.hpp"
#include "input/text/text.hpp"
#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace aqwake {
namespace {

using namespace input;

std::unique_ptr<Deck::Document> load(std::string_view bytes, const std::string& name,
                                     const std::filesystem::path& folder) {
  if (bytes.size() > limits::deck_bytes) {
    throw InputError(fmt::format("{}: larger than the limit of {} MiB; move long profiles to files",
                                 name, limits::deck_bytes >> 20));
  }
  return std::make_unique<Deck::Document>(
      Deck::Document{parse_toml(decode_text(bytes, name), name), name,
                     std::filesystem::absolute(folder.empty() ? "." : folder)});
}

std::optional<Value> as_toml(const std::string& text) {
  try {
    auto root = parse_toml("value = " + text, "--set");
    if (root.items.size() == 1)
      return std::move(root.items[0]);
  } catch (const InputError&) {
    // Not TOML: the caller tries the next reading.
  }
  return {};
}

/// Puts back the quotes that a shell takes out of ["20 um", "30 um"].
std::string quote_items(std::string_view list) {
  std::string quoted;
  while (!list.empty()) {
    const auto end = std::min(list.size(), list.find_first_of("[],"));
    const std::string item(trim(list.substr(0, end)));
    quoted += item.empty() || as_toml(item) ? item : toml_string(item);
    quoted += list.substr(end, 1);
    list.remove_prefix(std::min(list.size(), end + 1));
  }
  return quoted;
}

void forget_lines(Value& value) {
  value.line = 0;
  for (auto& item : value.items)
    forget_lines(item);
}

Value override_value(std::string_view text) {
  // A "#" is no comment here: it may be part of a file's name.
  const bool bare = text.find_first_of("\"'[{") != 0;
  auto value =
      bare && text.find('#') != std::string_view::npos ? std::nullopt : as_toml(std::string(text));
  if (!value && starts_with(text, "["))
    value = as_toml(quote_items(text));
  if (!value) {
    value.emplace();
    value->kind = Value::Kind::text;
    value->text = text;
  }
  forget_lines(*value);
  return std::move(*value);
}

} // namespace

Deck::Deck(std::unique_ptr<Document> document) : document_(std::move(document)) {}
Deck::Deck(const Deck& other) : document_(std::make_unique<Document>(*other.document_)) {}
Deck::~Deck() = default;

Deck& Deck::operator=(const Deck& other) {
  document_ = std::make_unique<Document>(*other.document_);
  return *this;
}

Deck Deck::from_file(const std::filesystem::path& path) {
  return Deck(load(read_bytes(path, limits::deck_bytes), path.string(), path.parent_path()));
}

Deck Deck::from_string(std::string_view toml, const std::filesystem::path& base_folder) {
  return Deck(load(toml, "deck", base_folder));
}

Deck& Deck::set(std::string_view key, std::string_view value) {
  const auto names = split(trim(key), '.');
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("--set: {}: {}", excerpt(key), cause));
  };
  if (names.size() > limits::key_depth || std::count(names.begin(), names.end(), "") > 0) {
    throw refuse("not a key; write it like grid.dx or beam.driver.charge");
  }
  const bool remove = trim(value).empty();
  Value* at = &document_->root;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (at->kind != Value::Kind::table)
      throw refuse(excerpt(at->key) + " is a value, not a table");
    auto member = std::find_if(at->items.begin(), at->items.end(),
                               [&](const Value& item) { return item.key == names[i]; });
    if (member == at->items.end()) {
      if (remove)
        throw refuse("an empty value removes a key, but the deck has no such key; give a value");
      member = at->items.emplace(member);
      member->key = names[i];
    }
    if (remove && i + 1 == names.size()) {
      at->items.erase(member);
      return *this;
    }
    at = &*member;
  }
  *at = override_value(trim(value));
  at->key = names.back();
  return *this;
}

Deck& Deck::set(std::string_view assignment) {
  const auto equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("--set: {} has no \"=\"; write it like grid.dx=\"0.2 um\"",
                                 excerpt(assignment)));
  }
  return set(assignment.substr(0, equals), assignment.substr(equals + 1));
}

std::string Deck::to_toml() const { return echo(read_config(*this)); }

} // namespace aqwake
