#pragma once

#include "atomic_file.hpp"

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace aqwake::io {

/// The shortest text that reads back as the same double, in any locale. Counts print as integers.
std::string format_number(double value);

/// The column label of position `s` (metres): `s0`, `s12.5`, `s50000`, in µm to 12 digits.
std::string position_label(double s);

using CsvValue = std::variant<double, std::string>;
/// Cells by column name, in any order. Columns left out stay empty.
using CsvRow = std::vector<std::pair<std::string, CsvValue>>;

/// A table that grows by whole rows, each handed to the operating system at once.
/// Failures throw RunError and leave the rows written before.
class CsvWriter {
public:
  /// Starts the file anew, with its header.
  CsvWriter(const std::filesystem::path& path, std::vector<std::string> columns);

  /// Continues a file, first cutting it back to an earlier `size_bytes()`. Throws InputError if
  /// the file has other columns or no longer holds that much.
  static CsvWriter resume_at_size(const std::filesystem::path& path,
                                  std::vector<std::string> columns, std::uint64_t size_bytes);
  /// The same for an earlier `row_count()`.
  static CsvWriter resume_at_row(const std::filesystem::path& path,
                                 std::vector<std::string> columns, std::uint64_t row_count);

  ~CsvWriter();
  CsvWriter(CsvWriter&&) noexcept;
  CsvWriter& operator=(CsvWriter&&) noexcept;

  void append(const CsvRow& row);
  /// Appends one number per column, in the columns' order.
  void append_values(const std::vector<double>& values);
  /// Waits until the rows are on the disk; call it before a checkpoint records their size.
  void sync();

  const std::vector<std::string>& columns() const;
  std::uint64_t size_bytes() const;
  std::uint64_t row_count() const; ///< not counting the header

private:
  struct State;
  explicit CsvWriter(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct CsvColumn {
  std::string name;
  std::vector<double> values;
};

/// Replaces a whole table in one step, for tables that grow by columns. Short columns end in
/// empty cells.
void write_csv(const std::filesystem::path& path, const std::vector<CsvColumn>& columns,
               Durability durability = Durability::process_kill);

} // namespace aqwake::io
