#pragma once

#include "binary_number.hpp"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::io {

/// A parameter, an array or a column.
struct SddsField {
  std::string name, unit;
  /// Empty for a string. A character is one unsigned byte, and not `numeric`.
  std::optional<NumberType> type;
  bool numeric = false;
  std::optional<std::string> fixed_value; ///< of a parameter that the pages leave out
  std::size_t dimensions = 1;             ///< of an array
};

struct SddsHeader {
  std::vector<SddsField> parameters, arrays, columns;
  bool binary = true, big_endian = false, column_major = false;
  bool row_counts = true;        ///< text: otherwise a blank line ends a page
  bool rounded_count = false;    ///< the last page may have fewer rows than it says
  bool row_on_one_line = true;   ///< text
  std::size_t skipped_lines = 0; ///< text: between the header and the first page
  std::size_t size = 0;          ///< bytes, up to the end of the line of `&data`
};

/// Reads the header at the start of a file. Throws InputError, naming `name`.
SddsHeader read_sdds_header(std::string_view bytes, const std::string& name);

} // namespace aqwake::io
