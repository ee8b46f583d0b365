#pragma once

#include "config.hpp"

#include <string>

namespace aqwake::input {

/// The text of `input.toml`: a deck that `read_config` turns back into the same numbers, bit for
/// bit, from any folder. Optionals that are still empty are left out, to be chosen again.
std::string echo(const Config& config);

} // namespace aqwake::input
