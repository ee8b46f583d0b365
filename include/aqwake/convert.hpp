#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace aqwake {

struct Conversion {
  std::string deck;                 ///< TOML
  std::vector<std::string> dropped; ///< each key that is not carried over, with the reason
  std::vector<std::string> notes;   ///< what was assumed, and what is left to do
};

/// Translates LCODE's `lcode.cfg` into a deck. Throws InputError.
Conversion convert(const std::filesystem::path& lcode_cfg);

} // namespace aqwake
