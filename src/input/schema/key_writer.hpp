#pragma once

#include "key.hpp"

namespace aqwake::input {

/// The present value of a key's member as TOML that reads back exactly; empty if it has none.
std::string value_text(const Key& key);

} // namespace aqwake::input
