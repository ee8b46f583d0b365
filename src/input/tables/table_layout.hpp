#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

/// A line of a table that is not blank.
struct TableLine {
  std::string_view text; ///< without the mark of a comment
  std::size_t number = 0;
  bool comment = false;
};

using Cells = std::vector<std::string_view>;

/// What has to be guessed about a table before its numbers can be read.
struct TableLayout {
  char separator = ',';      ///< a space stands for any run of spaces and tabs
  std::vector<bool> numeric; ///< for each cell of a row; notes and empty columns are skipped
  std::size_t first_row = 0; ///< the index of the first line that must be numbers
  std::vector<std::string> headings; ///< one for each numeric column, or none
  std::string_view header;           ///< the header's line
};

std::vector<TableLine> table_lines(std::string_view text);

/// Fills `cells`, trimmed and unquoted, without empty ones at the end or a closing `# comment`.
void split_cells(std::string_view line, char separator, Cells& cells);

/// Whether a cell is meant as a number, even if as a bad one such as NaN or `#N/A`.
bool looks_numeric(std::string_view cell);

/// Throws InputError, naming `name`, if there are no rows of numbers.
TableLayout guess_layout(const std::vector<TableLine>& lines, const std::string& name);

} // namespace aqwake::input
