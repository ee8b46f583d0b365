#include "table.hpp"

#include "heading.hpp"
#include "input/deck/limits.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"
#include "table_layout.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

/// The decimal marks seen in numbers that can be read in one way only.
struct Marks {
  bool point = false, comma = false;
  bool has(char mark) const { return mark == '.' ? point : comma; }
  void add(char mark) {
    point = point || mark == '.';
    comma = comma || mark == ',';
  }
};

/// A cell such as "1,500", which the rest of the table has to explain.
struct Doubt {
  std::size_t row, column;
  char mark;
  double grouped;
};

/// Whether `mark` separates thousands; empty if the table does not tell.
std::optional<bool> groups_thousands(char mark, Marks column, Marks table, char separator) {
  const char other = mark == '.' ? ',' : '.';
  if (column.has(mark) != column.has(other))
    return column.has(other);
  if (table.has(other)) {
    if (mark == ',' && separator == ',' && !table.has(mark))
      return true;
    return {};
  }
  if (table.has(mark) || mark == '.' || separator == ';')
    return false;
  return {};
}

/// One past the last line with a number in it: closing remarks are not rows.
std::size_t end_of_rows(const std::vector<TableLine>& lines, char separator) {
  Cells cells;
  for (std::size_t end = lines.size();; --end) {
    if (lines[end - 1].comment)
      continue;
    split_cells(lines[end - 1].text, separator, cells);
    const auto first =
        std::find_if(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); });
    if (first == cells.end())
      continue;
    if (scan_number(*first) || std::any_of(cells.begin(), cells.end(), looks_numeric))
      return end;
  }
}

} // namespace

Table Table::from_file(const std::filesystem::path& path) {
  return from_string(read_bytes(path, limits::table_bytes), path.string());
}

Table Table::from_string(std::string_view bytes, std::string name) {
  Table table;
  table.name_ = std::move(name);
  const auto text = plain_characters(decode_text(bytes, table.name_));
  if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) > limits::table_rows) {
    throw InputError(fmt::format("{}: more than the limit of {} rows; thin the table", table.name_,
                                 limits::table_rows));
  }
  const auto lines = table_lines(text);
  const auto layout = guess_layout(lines, table.name_);
  table.headings_ = layout.headings;
  table.numbers_.resize(
      static_cast<std::size_t>(std::count(layout.numeric.begin(), layout.numeric.end(), true)));

  std::vector<Marks> column_marks(table.columns());
  Marks table_marks;
  std::vector<Doubt> doubts;
  Cells cells;
  const auto end = end_of_rows(lines, layout.separator);
  for (std::size_t i = layout.first_row; i < end; ++i) {
    const auto& line = lines[i];
    if (line.comment || line.text == layout.header)
      continue; // files joined end to end repeat it
    const auto row = table.rows();
    table.lines_.push_back(line.number);
    const auto fault = [&](std::size_t cell, const std::string& cause) {
      return InputError(fmt::format("{}: column {} {}, in the row {}; correct or delete the row",
                                    table.where(row), cell + 1, cause, excerpt(line.text)));
    };
    split_cells(line.text, layout.separator, cells);
    cells.resize(std::max(cells.size(), layout.numeric.size()));
    for (std::size_t j = 0, column = 0; j < cells.size(); ++j) {
      const auto number = whole_number(cells[j]);
      if (j >= layout.numeric.size() || !layout.numeric[j]) {
        if (number)
          throw fault(j, "has a number that other rows lack (a decimal comma?)");
        continue;
      }
      if (cells[j].empty())
        throw fault(j, "is empty");
      if (!number || !std::isfinite(number->value)) {
        throw fault(j, "holds " + excerpt(cells[j]) + ", which is not a finite number");
      }
      if (number->if_grouped) {
        doubts.push_back({row, column, number->decimal_mark, *number->if_grouped});
      } else {
        column_marks[column].add(number->decimal_mark);
        table_marks.add(number->decimal_mark);
      }
      table.numbers_[column++].push_back(number->value);
    }
  }

  for (const auto& doubt : doubts) {
    double& value = table.numbers_[doubt.column][doubt.row];
    const auto grouped =
        groups_thousands(doubt.mark, column_marks[doubt.column], table_marks, layout.separator);
    if (!grouped) {
      throw InputError(
          fmt::format("{}: the {} could mark decimals ({}) or thousands ({}); save the "
                      "table with decimal points and no thousands separators",
                      table.where(doubt.row), doubt.mark == ',' ? "comma" : "point",
                      format_number(value), format_number(doubt.grouped)));
    }
    if (*grouped)
      value = doubt.grouped;
  }
  return table;
}

std::optional<std::size_t> Table::find(std::initializer_list<std::string_view> names) const {
  std::vector<std::string> known;
  for (const auto& heading : headings_)
    known.push_back(parse_heading(heading).name);
  for (const auto wanted : names) {
    const auto match = std::find(known.begin(), known.end(), comparable_name(wanted));
    if (match == known.end())
      continue;
    if (std::count(known.begin(), known.end(), *match) > 1) {
      throw InputError(fmt::format("{}: two columns are called {}; rename or delete one", name_,
                                   excerpt(wanted)));
    }
    return static_cast<std::size_t>(match - known.begin());
  }
  return {};
}

std::string Table::unit(std::size_t column) const {
  return headings_.empty() ? "" : parse_heading(headings_.at(column)).unit;
}

std::vector<double> Table::values(std::size_t column, Dimension dimension,
                                  std::optional<double> reference_density) const {
  auto converted = numbers(column);
  const auto written = unit(column);
  if (written.empty())
    return converted;
  Unit scale;
  try {
    scale = parse_unit(written, dimension, reference_density);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: column {}: {}", name_, excerpt(headings_[column]), error.what()));
  }
  for (std::size_t row = 0; row < converted.size(); ++row) {
    converted[row] = scale.to_si(converted[row]);
    if (!std::isfinite(converted[row]))
      throw InputError(where(row) + ": the number is too large; check its exponent");
  }
  return converted;
}

std::string Table::where(std::size_t row) const {
  return fmt::format("{}:{}", name_, lines_.at(row));
}

} // namespace aqwake::input
