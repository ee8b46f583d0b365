// The header is a series of Fortran namelists, such as &column name=x, units=m, type=double &end.

#include "sdds_header.hpp"

#include "input/text/text.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <charconv>
#include <map>

namespace aqwake::io {
namespace {

using Namelist = std::map<std::string, std::string>;

class HeaderReader {
public:
  HeaderReader(std::string_view bytes, std::string name)
      : bytes_(bytes), rest_(bytes), name_(std::move(name)) {}

  SddsHeader read() {
    skip(" \t\r\n");
    if (!input::starts_with(take_until("\r\n"), "SDDS"))
      throw InputError(name_ + " does not begin with SDDS, so it is no SDDS file. Remove "
                               "file_format, or any lines above that word.");
    for (;;) {
      skip_space();
      if (!accept('&'))
        refuse(rest_.empty() ? "ends before &data"
                             : "has " + next_text() + " outside a definition");
      const std::string group = input::lower_case(take_until(" \t\r\n,"));
      const Namelist list = read_namelist();
      if (group == "data")
        return finish(list);
      if (group == "include")
        refuse("includes another file, which aqwake does not follow");
      if (group == "parameter")
        header_.parameters.push_back(field_of(list));
      else if (group == "array")
        header_.arrays.push_back(field_of(list));
      else if (group == "column")
        header_.columns.push_back(field_of(list));
    }
  }

private:
  [[noreturn]] void refuse(const std::string& what) const {
    const auto line = 1 + std::count(bytes_.begin(), bytes_.end() - rest_.size(), '\n');
    throw InputError(name_ + ":" + std::to_string(line) + ": the SDDS header " + what +
                     ". Write the file again, for example with sddsconvert.");
  }

  std::string next_text() const {
    return input::excerpt(rest_.substr(0, rest_.find_first_of("\r\n")));
  }
  void skip(std::string_view characters) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(characters)));
  }
  std::string_view take_until(std::string_view ends) {
    const auto taken = rest_.substr(0, rest_.find_first_of(ends));
    rest_.remove_prefix(taken.size());
    return taken;
  }
  bool accept(char c) {
    const bool found = !rest_.empty() && rest_.front() == c;
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  /// Comments that begin with !# are directives.
  void skip_space() {
    for (skip(" \t\r\n,"); accept('!'); skip(" \t\r\n,")) {
      const bool directive = accept('#');
      const auto comment = take_until("\r\n");
      header_.big_endian |= directive && comment.find("big-endian") != std::string_view::npos;
      header_.rounded_count |=
          directive && comment.find("fixed-rowcount") != std::string_view::npos;
    }
  }

  std::string read_value() {
    skip(" \t");
    if (!accept('"'))
      return std::string(take_until(" \t\r\n,&"));
    std::string value(take_until("\"\\"));
    while (accept('\\') && !rest_.empty()) {
      value += rest_.front();
      rest_.remove_prefix(1);
      value += take_until("\"\\");
    }
    if (!accept('"'))
      refuse("has a quotation mark that is not closed");
    return value;
  }

  Namelist read_namelist() {
    Namelist list;
    for (skip_space(); !accept('&'); skip_space()) {
      const std::string key = input::lower_case(take_until("= \t\r\n,&"));
      skip(" \t");
      if (!accept('='))
        refuse(rest_.empty() ? "ends before &data" : "has no value for " + input::excerpt(key));
      list[key] = read_value();
    }
    if (input::lower_case(take_until(" \t\r\n,&!")) != "end")
      refuse("has a definition with no &end");
    return list;
  }

  static std::string text(const Namelist& list, const std::string& key) {
    const auto found = list.find(key);
    return found == list.end() ? "" : found->second;
  }

  std::size_t count(const Namelist& list, const std::string& key, std::size_t otherwise) const {
    const std::string digits = text(list, key);
    const char* end = digits.data() + digits.size();
    if (const auto result = std::from_chars(digits.data(), end, otherwise);
        !digits.empty() && (result.ec != std::errc() || result.ptr != end))
      refuse("gives " + key + " as " + input::excerpt(digits) + ", which is not a count");
    return otherwise;
  }

  SddsField field_of(const Namelist& list) const {
    static const std::map<std::string, NumberType> types{
        {"double", {'f', 8}},   {"float", {'f', 4}},   {"longdouble", {'f', 16}},
        {"long64", {'i', 8}},   {"ulong64", {'u', 8}}, {"long", {'i', 4}},
        {"ulong", {'u', 4}},    {"short", {'i', 2}},   {"ushort", {'u', 2}},
        {"character", {'u', 1}}};
    SddsField field;
    field.name = text(list, "name");
    field.unit = text(list, "units");
    const std::string type = input::lower_case(text(list, "type"));
    if (const auto found = types.find(type); found != types.end())
      field.type = found->second;
    else if (type != "string")
      refuse("gives " + input::excerpt(field.name) + " the unknown type " + input::excerpt(type));
    field.numeric = field.type && type != "character";
    if (list.count("fixed_value") > 0)
      field.fixed_value = text(list, "fixed_value");
    field.dimensions = count(list, "dimensions", 1);
    return field;
  }

  SddsHeader finish(const Namelist& data) {
    const std::string mode = input::lower_case(text(data, "mode"));
    if (!mode.empty() && mode != "binary" && mode != "ascii")
      refuse("has the unknown mode " + input::excerpt(mode));
    header_.binary = mode != "ascii";
    header_.big_endian |= input::lower_case(text(data, "endian")) == "big";
    header_.column_major = count(data, "column_major_order", 0) != 0;
    header_.row_counts = count(data, "no_row_counts", 0) == 0;
    header_.row_on_one_line = count(data, "lines_per_row", 1) == 1;
    header_.skipped_lines = count(data, "additional_header_lines", 0);
    for (auto* fields : {&header_.parameters, &header_.arrays, &header_.columns})
      for (SddsField& field : *fields)
        if (field.type)
          field.type->big_endian = header_.big_endian;
    take_until("\n");
    accept('\n');
    header_.size = bytes_.size() - rest_.size();
    return std::move(header_);
  }

  std::string_view bytes_, rest_;
  std::string name_;
  SddsHeader header_;
};

} // namespace

SddsHeader read_sdds_header(std::string_view bytes, const std::string& name) {
  return HeaderReader(bytes, name).read();
}

} // namespace aqwake::io
