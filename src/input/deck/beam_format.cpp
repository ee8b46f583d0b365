#include "beam_format.hpp"

#include "input/tables/heading.hpp"
#include "input/tables/table.hpp"
#include "input/tables/table_layout.hpp"
#include "input/text/text.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace aqwake::input {
namespace {

constexpr std::size_t sample_bytes = 1 << 16;

bool ends_as_lcode(std::ifstream& file, std::uintmax_t size) {
  constexpr int record = 64;
  double xi = 0;
  file.clear();
  return size % record == 0 && file.seekg(-record, std::ios::end) &&
         file.read(reinterpret_cast<char*>(&xi), sizeof xi) && xi == -100000;
}

/// Throws InputError if the sample is not text, or has no rows of numbers.
BeamFormat format_of_text(const std::string& sample) {
  std::string text = plain_characters(decode_text(sample, ""));
  if (sample.size() == sample_bytes)
    text.erase(text.rfind('\n') + 1);
  if (const auto start = trim(text);
      starts_with(start, "SDDS") && start.size() > 4 && is_digit(start[4]))
    return BeamFormat::sdds;
  for (const TableLine& line : table_lines(text)) {
    if (is_gpt_header(line.text))
      return BeamFormat::gpt;
  }
  const Table table = Table::from_string(with_exponent_marks(text), "");
  return !table.find({"x"}) && has_astra_columns(table) ? BeamFormat::astra : BeamFormat::table;
}

} // namespace

BeamFormat format_by_name(const std::filesystem::path& file) {
  const auto extension = lower_case(file.extension().string());
  if (extension == ".bin" || extension == ".swp")
    return BeamFormat::lcode;
  if (extension == ".sdds")
    return BeamFormat::sdds;
  if (extension == ".npz")
    return BeamFormat::npz;
  if (extension == ".ast" || extension == ".astra" || extension == ".001")
    return BeamFormat::astra;
  const bool text =
      extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".dat";
  return text ? BeamFormat::table : BeamFormat::openpmd;
}

std::optional<BeamFormat> format_by_content(const std::filesystem::path& path) {
  // A pipe has no size, and could not be read a second time.
  std::error_code failure;
  const auto size = std::filesystem::file_size(path, failure);
  if (failure)
    return {};
  std::ifstream file(path, std::ios::binary);
  std::string sample(sample_bytes, '\0');
  sample.resize(file.read(sample.data(), sample_bytes).gcount());
  if (starts_with(sample, "\x89HDF"))
    return BeamFormat::openpmd;
  if (starts_with(sample, "SDDS") && is_digit(sample[4]))
    return BeamFormat::sdds;
  if (starts_with(sample, "PK\x03\x04") && sample.find(".npy") != std::string::npos)
    return BeamFormat::npz;
  if (ends_as_lcode(file, size))
    return BeamFormat::lcode;
  try {
    return format_of_text(sample);
  } catch (const InputError&) {
    return {};
  }
}

bool is_gpt_header(std::string_view line) {
  if (line.find("Bz") == std::string_view::npos && line.find("BZ") == std::string_view::npos &&
      line.find("bz") == std::string_view::npos)
    return false;
  std::string words(line.substr(0, 4000));
  std::replace_if(
      words.begin(), words.end(),
      [](char c) { return std::string_view(",;|\t\"").find(c) != std::string_view::npos; }, ' ');
  std::vector<std::string> names;
  for (const auto word : split(words, ' '))
    names.push_back(parse_heading(word).name);
  const auto has = [&](const char* name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  // Beside a momentum or an energy, Bz is a magnetic field.
  const auto others = {"pz",  "uz", "p", "u", "momentum", "gamma", "energy", "e", "kineticenergy",
                       "ekin"};
  return has("x") && ((has("gbx") && has("gbz")) || (has("bx") && has("bz"))) &&
         std::none_of(others.begin(), others.end(), has);
}

bool has_astra_columns(const Table& table) {
  const auto whole_within = [&](std::size_t column, double low, double high) {
    const auto& values = table.numbers(column);
    return std::all_of(values.begin(), values.end(), [=](double value) {
      return value >= low && value <= high && value == std::floor(value);
    });
  };
  return table.columns() == 10 && whole_within(8, 1, 14) && whole_within(9, -99, 99);
}

std::string with_exponent_marks(std::string_view text) {
  const auto digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  std::string marked;
  marked.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] == '-' || text[i] == '+') && digit_at(i - 1) && digit_at(i + 1) &&
        digit_at(i + 2) && digit_at(i + 3) && !digit_at(i + 4))
      marked += 'E';
    marked += text[i];
  }
  return marked;
}

} // namespace aqwake::input
