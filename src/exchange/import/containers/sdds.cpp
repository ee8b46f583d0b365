// A page holds the parameters, the arrays and the rows of the columns. In a binary file the number
// of rows comes first, and in a text file just before the rows.

#include "sdds.hpp"

#include "input/tables/table_layout.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"
#include "io/files/isolated_read.hpp"
#include "io/files/posix_file.hpp"
#include "sdds_header.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <limits>

namespace aqwake::io {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// One entry for each of the header's parameters and columns.
struct Page {
  std::vector<double> parameters;
  std::vector<std::vector<double>> columns;
  std::size_t rows = 0;
};

std::optional<double> number_in(std::string_view word) {
  if (const auto number = input::whole_number(word))
    return number->if_grouped && number->decimal_mark == ',' ? std::nullopt
                                                             : std::optional(number->value);
  return input::looks_numeric(word) ? std::optional(not_a_number) : std::nullopt;
}

double fixed_number(const SddsField& field) {
  return number_in(input::trim(*field.fixed_value)).value_or(not_a_number);
}

class BinaryPages {
public:
  BinaryPages(const SddsHeader& header, std::string_view bytes, std::string name)
      : header_(header), rest_(bytes.substr(header.size)), name_(std::move(name)) {}

  bool more() const { return !rest_.empty(); }

  Page next() {
    Page page;
    double rows = integer(4);
    if (rows == std::numeric_limits<std::int32_t>::min())
      rows = integer(8);
    for (const SddsField& field : header_.parameters)
      page.parameters.push_back(field.fixed_value ? fixed_number(field) : value(field));
    for (const SddsField& array : header_.arrays) {
      double size = 1;
      for (std::size_t axis = 0; axis < array.dimensions; ++axis)
        size *= integer(4);
      for (std::size_t left = count(size); left > 0; --left)
        value(array);
    }
    if (!header_.columns.empty())
      read_rows(rows, page);
    return page;
  }

private:
  [[noreturn]] void refuse() const {
    throw InputError(name_ + " ends before the data that it promises, so it is cut short or "
                             "damaged. Copy or write it again.");
  }
  const char* take(std::size_t size) {
    if (size > rest_.size())
      refuse();
    const char* taken = rest_.data();
    rest_.remove_prefix(size);
    return taken;
  }
  double integer(std::size_t size) {
    return NumberType{'i', size, header_.big_endian}.decode(take(size));
  }
  /// Whatever is counted takes a byte at least.
  std::size_t count(double claimed) const {
    if (!(claimed >= 0 && claimed <= static_cast<double>(rest_.size())))
      refuse();
    return static_cast<std::size_t>(claimed);
  }
  double value(const SddsField& field) {
    if (field.type)
      return field.type->decode(take(field.type->size));
    take(count(integer(4)));
    return not_a_number;
  }

  void read_rows(double claimed, Page& page) {
    const auto& columns = header_.columns;
    page.columns.resize(columns.size());
    if (header_.column_major) {
      page.rows = count(claimed);
      for (std::size_t k = 0; k < columns.size(); ++k)
        for (std::size_t row = 0; row < page.rows; ++row)
          page.columns[k].push_back(value(columns[k]));
      return;
    }
    if (claimed < 0)
      refuse();
    for (; static_cast<double>(page.rows) < claimed && (more() || !header_.rounded_count);
         ++page.rows)
      for (std::size_t k = 0; k < columns.size(); ++k)
        page.columns[k].push_back(value(columns[k]));
  }

  const SddsHeader& header_;
  std::string_view rest_;
  std::string name_;
};

class TextPages {
public:
  TextPages(const SddsHeader& header, std::string_view text, std::string name)
      : header_(header), text_(text), rest_(text.substr(header.size)), name_(std::move(name)) {
    for (std::size_t line = 0; line < header.skipped_lines && !rest_.empty(); ++line)
      take_line();
  }

  bool more() const { return rest_.find_first_not_of(" \t\n") != npos && !only_comments_left(); }

  Page next() {
    Page page;
    for (const SddsField& field : header_.parameters) {
      if (field.fixed_value) {
        page.parameters.push_back(fixed_number(field));
        continue;
      }
      // A string takes its whole line, which may be blank.
      start_line(!field.numeric);
      page.parameters.push_back(field.numeric ? value(field) : not_a_number);
      if (field.numeric)
        end_line("the parameter " + field.name);
    }
    for (const SddsField& array : header_.arrays) {
      start_line();
      double size = 1;
      for (std::size_t axis = 0; axis < array.dimensions; ++axis)
        size *= count();
      line_ = {};
      for (std::size_t i = 0; static_cast<double>(i) < size; ++i)
        value(array, true);
    }
    if (!header_.columns.empty())
      read_rows(page);
    return page;
  }

private:
  static constexpr auto npos = std::string_view::npos;

  [[noreturn]] void refuse(const std::string& what) const {
    const auto line = 1 + std::count(text_.data(), line_start_, '\n');
    throw InputError(name_ + ":" + std::to_string(line) + ": " + what +
                     ". Correct the line, or copy or write the file again.");
  }

  static std::string_view first_line(std::string_view& text) {
    const auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    return input::trim(line);
  }
  bool only_comments_left() const {
    for (auto rest = rest_; !rest.empty();)
      if (const auto line = first_line(rest); !line.empty() && line.front() != '!')
        return false;
    return true;
  }
  std::string_view take_line() {
    line_start_ = rest_.data();
    return first_line(rest_);
  }
  /// Goes to the next line that is no comment; false at the end of the file.
  bool find_line(bool may_be_blank) {
    while (!rest_.empty()) {
      line_ = take_line();
      if (line_.empty() ? may_be_blank : line_.front() != '!')
        return true;
    }
    line_ = {};
    return false;
  }
  void start_line(bool may_be_blank = false) {
    if (!find_line(may_be_blank))
      refuse("the file ends before the data that it promises");
  }
  bool line_is_used_up() const { return line_.empty() || line_.front() == '!'; }
  void end_line(const std::string& expected) const {
    if (!line_is_used_up())
      refuse(input::excerpt(line_) + " follows " + expected +
             ", so the header or a count of rows does not fit the data");
  }

  std::string_view word() {
    const bool quoted = line_.front() == '"';
    std::size_t end = quoted ? 1 : 0;
    while (end < line_.size() &&
           (quoted ? line_[end] != '"' : line_[end] != ' ' && line_[end] != '\t'))
      end += line_[end] == '\\' ? 2 : 1;
    const auto taken = quoted ? line_.substr(1, end - 1) : line_.substr(0, end);
    line_ = input::trim(line_.substr(std::min(line_.size(), end + 1)));
    return taken;
  }
  double value(const SddsField& field, bool may_be_on_next_line = false) {
    if (line_is_used_up() && may_be_on_next_line)
      start_line();
    if (line_is_used_up())
      refuse("the value of " + field.name + " is missing");
    const auto text = word();
    const auto number = field.numeric ? number_in(text) : not_a_number;
    if (!number)
      refuse(field.name + " is " + input::excerpt(text) + ", which is not a plain number");
    return *number;
  }
  double count() {
    static const SddsField field{"a count", "", NumberType{}, true, {}, 1};
    const double number = value(field);
    if (!(number >= 0 && number == std::floor(number)))
      refuse("a count of rows or elements is expected here");
    return number;
  }

  void read_rows(Page& page) {
    double claimed = HUGE_VAL;
    if (header_.row_counts) {
      start_line();
      claimed = count();
      end_line("the count of rows");
    }
    page.columns.resize(header_.columns.size());
    for (; static_cast<double>(page.rows) < claimed; ++page.rows) {
      if (header_.row_counts && !header_.rounded_count)
        start_line();
      else if (!find_line(!header_.row_counts) || line_.empty())
        return;
      for (std::size_t k = 0; k < header_.columns.size(); ++k)
        page.columns[k].push_back(value(header_.columns[k], !header_.row_on_one_line));
      end_line("the last column");
    }
  }

  const SddsHeader& header_;
  std::string_view text_, rest_, line_;
  const char* line_start_ = rest_.data();
  std::string name_;
};

SddsPage named(const SddsHeader& header, Page page, const std::string& name) {
  SddsPage result;
  result.rows = page.rows;
  for (std::size_t k = 0; k < page.parameters.size(); ++k)
    if (const SddsField& field = header.parameters[k]; field.numeric)
      result.parameters[field.name] = {field.unit, {page.parameters[k]}};
  for (std::size_t k = 0; k < page.columns.size(); ++k) {
    const SddsField& field = header.columns[k];
    if (result.columns.count(field.name) > 0)
      throw InputError(name + " has two columns called " + input::excerpt(field.name) +
                       ". Rename one.");
    if (field.numeric)
      result.columns[field.name] = {field.unit, std::move(page.columns[k])};
  }
  return result;
}

template <class Pages>
SddsPage choose_page(const SddsHeader& header, std::string_view content, const std::string& name,
                     std::optional<std::int64_t> wanted) {
  Pages pages(header, content, name);
  Page chosen;
  std::int64_t count = 0;
  while (!header.columns.empty() && pages.more()) {
    Page page = pages.next();
    ++count;
    if (count == wanted.value_or(count))
      chosen = std::move(page);
  }
  if (count == 0)
    throw InputError(name + " is an SDDS file with no rows of data. Choose a file of particles.");
  if (wanted && (*wanted < 1 || *wanted > count))
    throw InputError(name + " has no page " + std::to_string(*wanted) +
                     ". Choose file_iteration from 1 to " + std::to_string(count) + ".");
  SddsPage page = named(header, std::move(chosen), name);
  page.pages = count;
  return page;
}

} // namespace

SddsPage read_sdds_page(const std::filesystem::path& path, std::optional<std::int64_t> page) {
  const std::string name = path.string();
  require_memory(path, 4 * static_cast<double>(readable_file_size(path)));
  std::string content = input::read_bytes(path, std::numeric_limits<std::size_t>::max());
  if (input::starts_with(content, "SDDS"))
    if (const SddsHeader header = read_sdds_header(content, name); header.binary)
      return choose_page<BinaryPages>(header, content, name, page);
  content = input::plain_characters(input::decode_text(content, name));
  const SddsHeader header = read_sdds_header(content, name);
  if (header.binary)
    throw InputError(name + " is a binary SDDS file that was saved as text. Copy it again.");
  return choose_page<TextPages>(header, content, name, page);
}

} // namespace aqwake::io
