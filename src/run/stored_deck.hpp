#pragma once

#include "input/deck/config.hpp"

#include <map>
#include <optional>
#include <set>
#include <string>

namespace aqwake::run {

/// Dotted key → TOML text.
using KeyValues = std::map<std::string, std::string>;

/// The echo of `resolved`, and a comment that names the keys which `asked` left to the set-up.
std::string echo_with_choices(const input::Config& asked, const input::Config& resolved);

/// Reads `deck` with earlier `choices` in place of this version's, and warns that it does.
input::Config read_with_choices(Deck deck, const KeyValues& choices);

/// The keys of an `input.toml`, to tell what the run that wrote it was. It is read as this version
/// reads a deck, so a key that its writer did not know has its default.
class StoredDeck {
public:
  /// Text that is not TOML has no keys.
  explicit StoredDeck(const std::string& text);

  /// How `now` differs in what decides the results, as in `grid.dx was "1 um" and is now "2 um"`.
  /// Checkpoints, what goes into the openPMD files, and keys without effect may change freely.
  std::optional<std::string> difference(const StoredDeck& now) const;

  /// The automatic values of this deck, if `now` differs from it in those and in nothing else, as
  /// when another version set it up. Otherwise none.
  KeyValues choices_to_keep(const StoredDeck& now) const;

private:
  std::string value(const std::string& key) const;
  bool chose(const std::string& key) const { return chosen_ && chosen_->count(key) > 0; }
  std::set<std::string> changed_keys(const StoredDeck& now) const;

  KeyValues values_;
  std::set<std::string> idle_;
  /// Version 0.1.0 did not record them.
  std::optional<std::set<std::string>> chosen_;
};

} // namespace aqwake::run
