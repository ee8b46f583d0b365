#pragma once

#include "input/deck/config.hpp"

namespace aqwake::input {

/// Reads the files that the keys name, smooths, and refuses or warns. The keys are those of `table`
/// in `config`. With the `mass` of a particle, a map may hold a mass density.
void load_density(DensityKeys& keys, const std::string& table, Config& config, double mass = 0);

/// Loads just enough of `density_file` to tell its largest value. Its positions may need the
/// reference density that is being sought.
void peek_at_density(DensityKeys& keys, const std::string& table, Config& config, double mass = 0);

/// Refuses points whose shift and scale would overflow. `key` is the dotted name of theirs.
void require_finite(const DensityKeys& keys, const std::string& table, const std::string& key,
                    const Config& config);

} // namespace aqwake::input
