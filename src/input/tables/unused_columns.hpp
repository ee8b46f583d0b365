#pragma once

#include "table.hpp"

namespace aqwake::input {

/// The largest of the values less the smallest.
double span_of(const std::vector<double>& values);

/// Whether leaving a column out loses nothing: it is all zero, or it numbers the rows.
bool says_nothing(const Table& table, std::size_t column);

/// A column's heading in quotes, or its number if it has none.
std::string column_label(const Table& table, std::size_t column);

/// "the column "a" is not used", "the columns "a", "b" are not used".
std::string describe_unused(const std::vector<std::string>& labels);

} // namespace aqwake::input
