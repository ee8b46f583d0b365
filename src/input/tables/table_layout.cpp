#include "table_layout.hpp"

#include "heading.hpp"
#include "input/deck/limits.hpp"
#include "input/text/text.hpp"
#include "input/text/units.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

namespace aqwake::input {
namespace {

using Pattern = std::vector<bool>;
using Headings = std::vector<std::string>;

std::size_t count(const Pattern& pattern) {
  return static_cast<std::size_t>(std::count(pattern.begin(), pattern.end(), true));
}

/// Which cells hold numbers, up to the last that does.
Pattern pattern_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  Pattern pattern;
  for (const auto cell : cells)
    pattern.push_back(looks_numeric(cell));
  while (!pattern.empty() && !pattern.back())
    pattern.pop_back();
  return pattern;
}

/// Picks the separator that finds the most rows of numbers, and their commonest pattern. It samples
/// the end of the file, where there are no titles.
void guess_columns(const std::vector<TableLine>& lines, TableLayout& layout) {
  std::size_t best = 0;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    std::map<Pattern, std::size_t> votes;
    std::size_t sampled = 0;
    for (auto line = lines.rbegin(); line != lines.rend() && sampled < 200; ++line) {
      if (line->comment)
        continue;
      ++sampled;
      const auto pattern = pattern_of(line->text, separator);
      if (pattern.empty())
        continue;
      // A row of several numbers outweighs a lone one, and a clean row one with text in it:
      // "0,5 1,5" is two numbers, not 0 and 5 around a note.
      const std::size_t weight = count(pattern) < 2                ? 1
                                 : count(pattern) < pattern.size() ? 300
                                                                   : 400;
      if ((votes[pattern] += weight) <= best)
        continue;
      best = votes[pattern];
      layout.separator = separator;
      layout.numeric = pattern;
    }
  }
}

/// "s (um)  n (1e17 cm^-3)" is two headings, although spaces separate the numbers below it.
Cells join_units(const Cells& words, std::size_t wanted) {
  Cells cells;
  int depth = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto word = words[i];
    if (word.empty())
      continue;
    const bool spare = cells.size() + words.size() - i > wanted;
    const bool unit =
        word[0] == '(' || word[0] == '[' || word == "/" || word == "in" || is_unit(word);
    if (!cells.empty() && (depth > 0 || (spare && unit))) {
      const char* begin = cells.back().data();
      cells.back() = {begin, static_cast<std::size_t>(word.data() + word.size() - begin)};
    } else {
      cells.push_back(word);
    }
    for (const char c : word)
      depth += (c == '(' || c == '[') - (c == ')' || c == ']');
  }
  return cells;
}

/// A row such as "um, cm^-3" under the names.
bool is_unit_row(const Headings& cells) {
  return std::all_of(cells.begin(), cells.end(), [](const std::string& cell) {
    return cell.empty() || cell == "-" || cell[0] == '(' || cell[0] == '[' || is_unit(cell);
  });
}

/// The line's cells above the numeric columns, if it has the shape of a header.
std::optional<Headings> headings_in(std::string_view line, const TableLayout& layout) {
  const auto width = layout.numeric.size();
  Cells cells;
  for (const char separator : {layout.separator, '\t', ',', ';', ' '}) {
    split_cells(line, separator, cells);
    if (separator == ' ')
      cells = join_units(cells, width);
    if (separator == ' ' && cells.size() != width) { // headings of several words, set wider apart
      cells.clear();
      for (auto rest = trim(line); !rest.empty();) {
        cells.push_back(rest.substr(0, rest.find("  ")));
        rest = trim(rest.substr(cells.back().size()));
      }
    }
    if (separator == layout.separator && separator != ' ' && cells.size() < width &&
        line.find(separator) != std::string_view::npos &&
        is_unit_row({cells.begin(), cells.end()})) {
      cells.resize(width); // the last columns have no unit
    }
    if (cells.size() < width || (cells.size() > width && separator != layout.separator))
      continue;
    Headings headings;
    for (std::size_t i = 0; i < width; ++i) {
      if (layout.numeric[i])
        headings.emplace_back(cells[i]);
    }
    if (std::none_of(headings.begin(), headings.end(), looks_numeric))
      return headings;
  }
  return {};
}

/// Of the lines above the numbers, takes the one most like a header: with the most units, then not
/// a comment, then the nearest.
std::optional<std::size_t> guess_header(const std::vector<TableLine>& lines, TableLayout& layout) {
  std::optional<std::size_t> header;
  std::size_t best = 0;
  std::optional<Headings> above;
  for (std::size_t i = layout.first_row - std::min<std::size_t>(layout.first_row, 50);
       i < layout.first_row; ++i) {
    const auto cells = headings_in(lines[i].text, layout);
    auto headings = cells;
    if (cells && is_unit_row(*cells)) {
      for (std::size_t j = 0; j < cells->size(); ++j) {
        const auto unit = (*cells)[j] == "-" ? "" : (*cells)[j];
        const bool bare = !unit.empty() && unit[0] != '(' && unit[0] != '[';
        (*headings)[j] = trim((above ? (*above)[j] + " " : "") + (bare ? "[" + unit + "]" : unit));
      }
    }
    above = cells;
    if (!headings)
      continue;
    std::size_t score = lines[i].comment ? 0 : 1;
    for (const auto& heading : *headings)
      score += is_unit(parse_heading(heading).unit) ? 2 : 0;
    if (score < best)
      continue;
    best = score;
    header = i;
    layout.headings = *headings;
    layout.header = lines[i].text;
  }
  return header;
}

} // namespace

TableLayout guess_layout(const std::vector<TableLine>& lines, const std::string& name) {
  TableLayout layout;
  guess_columns(lines, layout);
  if (layout.numeric.empty()) {
    throw InputError(name + ": no rows of numbers; write one row a line, with commas, semicolons, "
                            "tabs or spaces between the numbers and any units in the header");
  }
  if (layout.numeric.size() > limits::table_columns) {
    throw InputError(fmt::format("{}: more than {} columns; write one row for each point", name,
                                 limits::table_columns));
  }
  const auto pattern = [&](std::size_t i) {
    return lines[i].comment ? Pattern{} : pattern_of(lines[i].text, layout.separator);
  };
  while (pattern(layout.first_row) != layout.numeric)
    ++layout.first_row;
  const auto header = guess_header(lines, layout);

  // A damaged first row must not pass for a title: start there, so that it is reported.
  const auto first_column = static_cast<std::size_t>(
      std::find(layout.numeric.begin(), layout.numeric.end(), true) - layout.numeric.begin());
  for (std::size_t i = header ? *header + 1 : 0; i < layout.first_row; ++i) {
    if (lines[i].comment)
      continue;
    const auto numbers = pattern(i);
    Cells cells;
    split_cells(lines[i].text, layout.separator, cells);
    const bool row_shaped = cells.size() == layout.numeric.size() && count(numbers) > 0;
    const bool starts_as_row = numbers.size() > first_column && numbers[first_column];
    const bool below_header = header && !lines[*header].comment;
    if (row_shaped || starts_as_row || below_header) {
      layout.first_row = i;
    } else if (!header && i + 1 == layout.first_row && layout.separator != ' ' &&
               cells.size() > 1) {
      throw InputError(fmt::format("{}:{}: the header has {} cells but the rows have {}; with "
                                   "decimal commas, separate the cells with semicolons",
                                   name, lines[i].number, cells.size(), layout.numeric.size()));
    }
  }
  return layout;
}

} // namespace aqwake::input
