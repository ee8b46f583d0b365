#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace aqwake::input {

/// A number as people write it: 1.5, 1,5, 1.5e3, 1.5D+03, 1.5*10^3, 1,500.0, 1.500,0 or 1 500.
/// Reading never depends on the locale.
struct Number {
  double value = 0;       ///< not finite if it is out of range
  std::size_t length = 0; ///< characters used
  char decimal_mark = 0;  ///< '.' or ',', if the digits show which the writer uses
  /// Set for "1,500" and "1.500": the value if `decimal_mark` separates thousands instead.
  std::optional<double> if_grouped;
};

/// The number at the start of `text`, which has been through `plain_characters`.
std::optional<Number> scan_number(std::string_view text);

/// The number that is all of `text`.
std::optional<Number> whole_number(std::string_view text);

/// value × 10^decades, done on the shortest decimal digits of `value` and so without the error of
/// a multiplication.
double shift_decades(double value, int decades);

/// The shortest text that reads back as `value`; it is also a TOML number.
std::string format_number(double value);

} // namespace aqwake::input
