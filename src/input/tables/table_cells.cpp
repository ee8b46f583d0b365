#include "input/text/number.hpp"
#include "input/text/text.hpp"
#include "table_layout.hpp"

#include <algorithm>

namespace aqwake::input {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_spreadsheet_error(std::string_view text) {
  for (const auto* error : {"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"}) {
    if (starts_with(text, error))
      return true;
  }
  return false;
}

} // namespace

std::vector<TableLine> table_lines(std::string_view text) {
  std::vector<TableLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    // Spreadsheets save a blank row as its separators; Markdown rules a line under the header.
    if (line.find_first_not_of(" \t,;|\"") == npos)
      continue;
    if (line.find_first_not_of(" \t|-=:+") == npos && line.find("--") != npos)
      continue;
    const auto content = trim(line);
    const bool comment = content.find_first_of("#%!") == 0 || starts_with(content, "//");
    if (comment && !is_spreadsheet_error(content)) {
      lines.push_back({content.substr(std::min(content.size(), content.find_first_not_of("#%!/"))),
                       number, true});
    } else {
      lines.push_back({line, number, false});
    }
  }
  return lines;
}

void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  const std::string_view separators = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  const std::string_view padding = separator == '\t' ? " " : " \t";
  for (;;) {
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(padding)));
    if (line.empty())
      break;
    if (separator == ' ' && line[0] == '#' && !is_spreadsheet_error(line))
      break;
    if (starts_with(line, "=\""))
      line.remove_prefix(1); // Excel's way to keep digits as typed
    std::size_t quoted = 0;
    if (line[0] == '"' || line[0] == '\'') {
      const auto close = line.find(line[0], 1);
      const bool pair = close != npos &&
                        (line[0] == '"' || line.substr(0, close).find_first_of(separators) == npos);
      quoted = pair ? close : 0;
      while (quoted && line.substr(quoted, 2) == "\"\"")
        quoted = std::min(line.size(), line.find('"', quoted + 2));
    }
    const auto end = line.find_first_of(separators, quoted);
    auto cell = trim(line.substr(0, end));
    const auto remark = quoted ? npos : cell.find(" #");
    cell = trim(cell.substr(0, remark));
    if (quoted && cell.size() == quoted + 1)
      cell = trim(cell.substr(1, quoted - 1));
    if (starts_with(cell, "'"))
      cell.remove_prefix(1); // likewise
    cells.push_back(cell);
    if (end == npos || (remark != npos && looks_numeric(cell)))
      break;
    line.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
}

bool looks_numeric(std::string_view cell) {
  if (whole_number(cell) || is_spreadsheet_error(cell))
    return true;
  const auto word = lower_case(cell.substr(0, 10));
  return word == "nan" || word == "-nan" || word == "inf" || word == "-inf" || word == "infinity";
}

} // namespace aqwake::input
