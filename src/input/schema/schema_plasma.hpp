#pragma once

#include "key.hpp"

namespace aqwake::input {

/// The keys of a profile, for the plasma and for a module's table. `meaning` is that of `density`.
void add_density_keys(Keys& keys, DensityKeys& density, std::string_view meaning);

} // namespace aqwake::input
