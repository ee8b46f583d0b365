#include "csv_writer.hpp"

#include "posix_file.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fcntl.h>
#include <fstream>
#include <limits>
#include <stdexcept>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

template <class... Format>
std::string to_text(double value, Format... format) {
  std::array<char, 400> buffer; // the longest double without an exponent
  return {buffer.data(),
          std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}

/// RFC 4180 quoting.
std::string text_cell(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos)
    return text;
  std::string cell = "\"";
  for (const char character : text)
    cell.append(character == '"' ? 2 : 1, character);
  return cell + '"';
}

std::string line_of(const std::vector<std::string>& cells) {
  std::string line;
  for (std::size_t i = 0; i < cells.size(); ++i)
    line += (i > 0 ? "," : "") + cells[i];
  return line + '\n';
}

std::string header_of(std::vector<std::string> columns) {
  for (auto& column : columns)
    column = text_cell(column);
  return line_of(columns);
}

struct Extent {
  std::uint64_t bytes = 0, rows = 0;
};
constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The whole rows of the file, up to the first that reaches either limit.
Extent whole_rows(const fs::path& path, const std::string& header, Extent limit) {
  readable_file_size(path);
  std::ifstream file(path, std::ios::binary);
  std::string found(header.size(), '\0');
  file.read(found.data(), static_cast<std::streamsize>(found.size()));
  if (found != header)
    throw InputError("cannot resume " + path.string() +
                     ": its columns are not those of this run. " +
                     "Resume with the deck that wrote it, or start again with --overwrite.");
  Extent extent{header.size(), 0};
  std::uint64_t position = header.size();
  bool quoted = false;
  for (std::istreambuf_iterator<char> next(file), end;
       next != end && extent.bytes < limit.bytes && extent.rows < limit.rows; ++next) {
    ++position;
    if (*next == '"')
      quoted = !quoted;
    if (*next == '\n' && !quoted)
      extent = {position, extent.rows + 1};
  }
  return extent;
}

[[noreturn]] void refuse_changed_table(const fs::path& path) {
  throw InputError("cannot resume " + path.string() +
                   ": it no longer holds the rows written before the checkpoint. " +
                   "Restore the file, or start again with --overwrite.");
}

} // namespace

std::string format_number(double value) {
  if (std::isnan(value))
    return "nan";
  if (value == 0)
    return "0";
  const bool count = std::abs(value) < 1e15 && value == std::trunc(value);
  return count ? to_text(value, std::chars_format::fixed) : to_text(value);
}

std::string position_label(double s) {
  // Twelve digits drop the round-off of the unit's conversion and of summed steps.
  const std::string digits = to_text(s * 1e6, std::chars_format::scientific, 11);
  double rounded = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  return std::abs(rounded) < 1e-9 ? "s0" : "s" + to_text(rounded, std::chars_format::fixed);
}

struct CsvWriter::State {
  State(const fs::path& path, std::vector<std::string> names, Extent kept)
      : file(path, O_WRONLY, path), columns(std::move(names)), extent(kept) {
    file.truncate(extent.bytes);
  }
  void write_row(const std::vector<std::string>& cells) {
    const std::string line = line_of(cells);
    file.write_at(extent.bytes, line);
    extent = {extent.bytes + line.size(), extent.rows + 1};
  }

  PosixFile file;
  std::vector<std::string> columns;
  Extent extent;
};

CsvWriter::CsvWriter(const fs::path& path, std::vector<std::string> columns) {
  const std::string header = header_of(columns);
  write_file(path, header);
  state_ = std::make_unique<State>(path, std::move(columns), Extent{header.size(), 0});
}

CsvWriter CsvWriter::resume_at_size(const fs::path& path, std::vector<std::string> columns,
                                    std::uint64_t size_bytes) {
  const Extent kept = whole_rows(path, header_of(columns), {size_bytes, unlimited});
  if (kept.bytes != size_bytes)
    refuse_changed_table(path);
  return CsvWriter(std::make_unique<State>(path, std::move(columns), kept));
}

CsvWriter CsvWriter::resume_at_row(const fs::path& path, std::vector<std::string> columns,
                                   std::uint64_t row_count) {
  const Extent kept = whole_rows(path, header_of(columns), {unlimited, row_count});
  if (kept.rows != row_count)
    refuse_changed_table(path);
  return CsvWriter(std::make_unique<State>(path, std::move(columns), kept));
}

CsvWriter::CsvWriter(std::unique_ptr<State> state) : state_(std::move(state)) {}
CsvWriter::~CsvWriter() = default;
CsvWriter::CsvWriter(CsvWriter&&) noexcept = default;
CsvWriter& CsvWriter::operator=(CsvWriter&&) noexcept = default;

void CsvWriter::append(const CsvRow& row) {
  const auto& names = state_->columns;
  std::vector<std::string> cells(names.size());
  for (const auto& [name, value] : row) {
    const auto column = std::find(names.begin(), names.end(), name);
    if (column == names.end())
      throw std::invalid_argument("no CSV column is named " + name);
    const double* number = std::get_if<double>(&value);
    cells[static_cast<std::size_t>(column - names.begin())] =
        number != nullptr ? format_number(*number) : text_cell(std::get<std::string>(value));
  }
  state_->write_row(cells);
}

void CsvWriter::append_values(const std::vector<double>& values) {
  if (values.size() != state_->columns.size())
    throw std::invalid_argument("a CSV row needs one value per column");
  std::vector<std::string> cells(values.size());
  std::transform(values.begin(), values.end(), cells.begin(), format_number);
  state_->write_row(cells);
}

void CsvWriter::sync() { state_->file.sync(); }
const std::vector<std::string>& CsvWriter::columns() const { return state_->columns; }
std::uint64_t CsvWriter::size_bytes() const { return state_->extent.bytes; }
std::uint64_t CsvWriter::row_count() const { return state_->extent.rows; }

void write_csv(const fs::path& path, const std::vector<CsvColumn>& columns, Durability durability) {
  std::vector<std::string> cells;
  std::size_t rows = 0;
  for (const auto& column : columns) {
    cells.push_back(column.name);
    rows = std::max(rows, column.values.size());
  }
  std::string table = header_of(cells);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i)
      cells[i] = row < columns[i].values.size() ? format_number(columns[i].values[row]) : "";
    table += line_of(cells);
  }
  write_file(path, table, durability);
}

} // namespace aqwake::io
