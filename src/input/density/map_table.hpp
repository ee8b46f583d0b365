#pragma once

#include "density_map.hpp"
#include "input/tables/table.hpp"

#include <optional>
#include <string>

namespace aqwake::input {

/// The map in a table with a row for each node: s, then r or x and perhaps y, and the density. The
/// rows may come in any order. Empty if the table is a profile along s. Doubts about units are
/// added to `doubts`. Throws InputError.
std::optional<DensityMap> map_in(const Table& table, std::optional<double> reference_density,
                                 std::optional<double> density_unit,
                                 std::vector<std::string>& doubts);

} // namespace aqwake::input
