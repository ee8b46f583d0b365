#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace aqwake {

/// The description of a run, as a TOML document with overrides. Loading checks the syntax only;
/// keys and values are checked when the deck is used. Every member throws InputError on bad input.
class Deck {
public:
  /// File paths in the deck are relative to the folder that holds it.
  static Deck from_file(const std::filesystem::path& path);
  /// File paths in the deck are relative to `base_folder`.
  static Deck from_string(std::string_view toml, const std::filesystem::path& base_folder = ".");

  /// Does what `--set KEY=VALUE` does: `value` is TOML, but text needs no quotes, as in
  /// `set("grid.dx", "0.2 um")`. An empty value removes the key or table.
  Deck& set(std::string_view key, std::string_view value);
  /// The same, from `KEY=VALUE`.
  Deck& set(std::string_view assignment);

  /// Checks the deck and returns it with overrides and defaults filled in and absolute paths.
  std::string to_toml() const;

  Deck(const Deck&);
  Deck& operator=(const Deck&);
  ~Deck();

  struct Document;
  /// For aqwake's own use.
  const Document& document() const { return *document_; }

private:
  explicit Deck(std::unique_ptr<Document>);
  std::unique_ptr<Document> document_;
};

} // namespace aqwake
