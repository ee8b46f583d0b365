#pragma once

#include <map>
#include <optional>
#include <string>

namespace aqwake::run {

/// The keys of an `input.toml`, to tell what the run that wrote it was.
class StoredDeck {
public:
  /// Text that is not TOML has no keys.
  explicit StoredDeck(const std::string& text);

  /// How `now` differs in what decides the results, as in `grid.dx was "1 um" and is now "2 um"`.
  /// Checkpoints and what goes into the openPMD files may change freely.
  std::optional<std::string> difference(const StoredDeck& now) const;

private:
  std::map<std::string, std::string> values_; ///< dotted key → TOML text
};

} // namespace aqwake::run
