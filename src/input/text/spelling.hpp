#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

/// The candidate that `word` most likely misspells, or empty if none is close.
std::string nearest_spelling(std::string_view word, const std::vector<std::string>& candidates);

/// "a, b or c"
std::string list_of(const std::vector<std::string>& words);

/// "did you mean "a"?" if a candidate is close, or else "use a, b or c".
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

} // namespace aqwake::input
