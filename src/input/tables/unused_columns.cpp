#include "unused_columns.hpp"

#include "input/text/text.hpp"

#include <algorithm>

namespace aqwake::input {

double span_of(const std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return values.empty() ? 0 : *most - *least;
}

bool says_nothing(const Table& table, std::size_t column) {
  const auto& values = table.numbers(column);
  const auto rises_by = [&](double step) {
    return std::adjacent_find(values.begin(), values.end(),
                              [&](double a, double b) { return b != a + step; }) == values.end();
  };
  const bool counts = table.unit(column).empty() && (values[0] == 0 || values[0] == 1);
  // pandas writes its index first, with no heading.
  const bool index = column == 0 && !table.headings().empty() && table.headings()[0].empty();
  return index || (values[0] == 0 && rises_by(0)) || (counts && rises_by(1));
}

std::string column_label(const Table& table, std::size_t column) {
  const bool named = !table.headings().empty() && !table.headings()[column].empty();
  return named ? excerpt(table.headings()[column]) : std::to_string(column + 1);
}

std::string describe_unused(const std::vector<std::string>& labels) {
  constexpr std::size_t most_listed = 12;
  std::string text = labels.size() == 1 ? "the column " : "the columns ";
  for (std::size_t i = 0; i < std::min(labels.size(), most_listed); ++i)
    text += (i > 0 ? ", " : "") + labels[i];
  if (labels.size() > most_listed)
    text += " and " + std::to_string(labels.size() - most_listed) + " more";
  return text + (labels.size() == 1 ? " is not used" : " are not used");
}

} // namespace aqwake::input
