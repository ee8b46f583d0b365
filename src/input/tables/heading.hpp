#pragma once

#include <string>
#include <string_view>

namespace aqwake::input {

/// A column's heading, taken apart.
struct Heading {
  std::string name; ///< see `comparable_name`
  std::string unit; ///< empty if there is none
};

/// Understands `s_um`, `s (um)`, `s [um]`, `s/um`, `s, um`, `s in um` and `s um`. Outside brackets
/// only a known unit counts, so that `x_prime` and `n_e` stay whole.
Heading parse_heading(std::string_view text);

/// Lower case, with no spaces or underscores: `P_x` and `px` are one name.
std::string comparable_name(std::string_view name);

} // namespace aqwake::input
