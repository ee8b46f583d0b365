#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

struct LcodeConversion {
  std::string deck;                 ///< TOML, which repeats the two lists below as comments
  std::vector<std::string> dropped; ///< "key = value: why", for each key not carried over
  std::vector<std::string> notes;   ///< what was assumed, and what the user must still do
};

/// Translates an `lcode.cfg`. A beam file is named by its absolute path, so the deck may be saved
/// anywhere. Throws InputError.
LcodeConversion convert_lcode(const std::filesystem::path& path);

/// The same from the file's content. `path` names it in messages and locates `beamfile.bin`.
LcodeConversion convert_lcode(std::string_view bytes, const std::filesystem::path& path);

} // namespace aqwake::input
