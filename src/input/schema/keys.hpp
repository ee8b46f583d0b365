#pragma once

#include <string>

namespace aqwake::input {

/// Every key with its unit, default and meaning, for `aqwake keys`.
std::string keys_text();

/// The same as Markdown: the content of docs/keys.md.
std::string keys_markdown();

} // namespace aqwake::input
