#pragma once

#include <filesystem>
#include <string>

namespace aqwake {

/// A run's verdict on its own results.
struct Trust {
  /// `unknown` is for a run that is under way, was killed, or was made by version 0.1.0.
  enum class Level { ok, doubtful, failed, unknown };

  Level level = Level::unknown;
  std::string text; ///< each doubt and note, with where it lies and what to do
};

/// Reads it from the results in `folder`.
Trust trust_of(const std::filesystem::path& folder);

} // namespace aqwake
