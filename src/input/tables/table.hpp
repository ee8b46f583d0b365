#pragma once

#include "input/text/units.hpp"

#include <cstddef>
#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

/// A table of finite numbers from a text file, in any common encoding, separator and decimal mark,
/// with or without title rows, comments and a header. Every member throws InputError with the
/// file's name and the line.
class Table {
public:
  static Table from_file(const std::filesystem::path& path);
  /// `name` stands for the file in messages.
  static Table from_string(std::string_view bytes, std::string name);

  std::size_t rows() const { return lines_.size(); } ///< at least 1
  std::size_t columns() const { return numbers_.size(); }
  /// The header's cells as written; empty if there is no header.
  const std::vector<std::string>& headings() const { return headings_; }

  /// The column called one of `names`, whatever its case and unit: "x" finds `x`, `x_um`,
  /// `X (mm)`, `x [m]` and `x/mm`, but not `xi` or `x_prime`.
  std::optional<std::size_t> find(std::initializer_list<std::string_view> names) const;
  /// The unit in a column's heading, as written; empty if there is none.
  std::string unit(std::size_t column) const;

  /// A column in SI, converted from the unit in its heading. With no unit there, it is SI already.
  std::vector<double> values(std::size_t column, Dimension dimension,
                             std::optional<double> reference_density = {}) const;
  /// A column as written.
  const std::vector<double>& numbers(std::size_t column) const { return numbers_.at(column); }

  const std::string& name() const { return name_; }
  /// "ramp.csv:12"
  std::string where(std::size_t row) const;

private:
  std::string name_;
  std::vector<std::string> headings_;
  std::vector<std::vector<double>> numbers_;
  std::vector<std::size_t> lines_;
};

} // namespace aqwake::input
