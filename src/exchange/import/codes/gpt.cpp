// GPT's particles as text, in SI: what gdf2a prints and asci2gdf reads. A block is a line of column
// names and the rows below it. In GPT's output it follows a line "time T" or "position Z". Columns
// B are v/c, G is γ and GB is γv/c; m and q are of one real particle, and nmacro counts those.

#include "coordinates.hpp"
#include "exchange/import/beam_checks.hpp"
#include "exchange/import/particle_kinds.hpp"
#include "input/deck/beam_format.hpp"
#include "input/deck/limits.hpp"
#include "input/tables/table.hpp"
#include "input/tables/table_layout.hpp"
#include "input/tables/unused_columns.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <utility>

namespace aqwake::io {
namespace fs = std::filesystem;
using constants::speed_of_light;
using input::Dimension;
namespace {

struct Block {
  std::size_t first_line = 0;
  std::string_view text; ///< from the names to the last row
  std::size_t rows = 0;
  std::optional<double> time, position;
  std::size_t stray_line = 0; ///< the first row after it that lies under no names of particles
};

/// A line such as "time 1e-9", "cputime 2.5" or "@logo GPT", which ends the block before it.
bool is_scalar(const input::Cells& words) {
  return !words.empty() && !words[0].empty() && !input::looks_numeric(words[0]) &&
         (words[0][0] == '@' || (words.size() == 2 && input::is_letter(words[0][0])));
}

std::vector<Block> find_blocks(std::string_view text) {
  std::vector<Block> blocks;
  Block next;
  bool open = false;
  input::Cells words;
  for (const input::TableLine& line : input::table_lines(text)) {
    const auto content = input::trim(line.text);
    const bool is_row = !content.empty() && !input::is_letter(content[0]) && content[0] != '@' &&
                        content[0] != '"' && !line.comment;
    if (!is_row && input::is_gpt_header(line.text)) {
      next.first_line = line.number;
      next.text = line.text;
      blocks.push_back(std::exchange(next, {}));
      open = true;
      continue;
    }
    if (line.comment)
      continue;
    if (!is_row)
      input::split_cells(line.text, ' ', words);
    if (!is_row && is_scalar(words)) {
      open = false;
      const auto number = input::whole_number(words.back());
      if (number && (words[0] == "time" || words[0] == "position")) {
        next = {};
        (words[0] == "time" ? next.time : next.position) = number->value;
      }
    } else if (open) {
      Block& block = blocks.back();
      const char* start = block.text.data();
      block.text = {start, static_cast<std::size_t>(line.text.data() + line.text.size() - start)};
      ++block.rows;
    } else if (!blocks.empty() && blocks.back().stray_line == 0 &&
               input::looks_numeric(content.substr(0, content.find_first_of(" \t,;")))) {
      blocks.back().stray_line = line.number;
    }
  }
  return blocks;
}

class Columns {
public:
  explicit Columns(input::Table table) : table_(std::move(table)) {}

  const input::Table& table() const { return table_; }
  bool has(std::string_view name) const { return table_.find({name}).has_value(); }
  std::vector<double> get(std::string_view name, Dimension dimension,
                          std::optional<double> otherwise = {}) const {
    if (const auto column = table_.find({name}))
      return table_.values(*column, dimension);
    if (!otherwise)
      throw InputError(table_.name() + ": GPT's column " + std::string(name) +
                       " is missing. Have gdf2a print all columns.");
    return std::vector<double>(table_.rows(), *otherwise);
  }

private:
  input::Table table_;
};

void read_momenta(const Columns& columns, BeamData& beam) {
  const bool proper = columns.has("GBz");
  beam.px = columns.get(proper ? "GBx" : "Bx", Dimension::number);
  beam.py = columns.get(proper ? "GBy" : "By", Dimension::number);
  beam.pz = columns.get(proper ? "GBz" : "Bz", Dimension::number);
  const bool has_gamma = columns.has("G");
  const auto gamma = columns.get("G", Dimension::number, 1);
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const double speed = std::hypot(beam.px[i], beam.py[i], beam.pz[i]);
    double factor = 1;
    if (!proper && has_gamma) {
      // The printed digits of a speed near c say little, so it gives only the direction.
      if (gamma[i] < 1 || std::abs(speed - std::sqrt(1 - 1 / (gamma[i] * gamma[i]))) > 0.05)
        throw InputError(columns.table().where(i) +
                         ": G and the velocity Bx, By, Bz do not agree. " +
                         "Correct or remove the row.");
      factor = speed > 0.5 ? std::sqrt(gamma[i] * gamma[i] - 1) / speed : gamma[i];
    } else if (!proper) {
      if (speed > 0.999)
        throw InputError(columns.table().where(i) + ": a speed so near to c does not tell the " +
                         "energy. Add GPT's column G.");
      factor = 1 / std::sqrt(1 - speed * speed);
    }
    for (auto* component : {&beam.px, &beam.py, &beam.pz})
      (*component)[i] *= factor * beam.mass[i] * speed_of_light;
  }
}

const Block& choose_block(const fs::path& path, const std::vector<Block>& blocks, BeamData& beam,
                          std::optional<std::int64_t> wanted) {
  const auto count = static_cast<std::int64_t>(blocks.size());
  if (count == 0)
    throw InputError(path.string() + " has no line that names GPT's columns, such as x y z GBx " +
                     "GBy GBz. Remove file_format, or write the file again with gdf2a.");
  beam.iteration = wanted.value_or(count);
  if (beam.iteration < 1 || beam.iteration > count)
    throw InputError(path.string() + " has no block " + std::to_string(beam.iteration) +
                     ". Choose file_iteration from 1 to " + std::to_string(count) + ".");
  const Block& block = blocks[static_cast<std::size_t>(beam.iteration - 1)];
  if (count > 1 && !wanted)
    beam.warnings.push_back("it has " + std::to_string(count) + " blocks of particles, and only " +
                            "the last, from line " + std::to_string(block.first_line) +
                            ", is read; choose one with file_iteration");
  if (block.stray_line > 0 && !wanted)
    beam.warnings.push_back("the rows from line " + std::to_string(block.stray_line) +
                            " are not read, since no line above them names GPT's columns");
  return block;
}

} // namespace

BeamData read_gpt_beam(const fs::path& path, const BeamFileOptions& options) {
  const auto text = input::plain_characters(
      input::decode_text(input::read_bytes(path, input::limits::table_bytes), path.string()));
  BeamData beam;
  const auto blocks = find_blocks(text);
  const Block& block = choose_block(path, blocks, beam, options.iteration);
  check_particle_count(path, block.rows, options.max_particles);
  // Blank lines in front keep the lines' numbers for messages.
  const Columns columns(input::Table::from_string(
      std::string(block.first_line - 1, '\n').append(block.text), path.string()));
  if (columns.table().headings().empty())
    throw InputError(columns.table().where(0) + ": the rows do not have one number for each of " +
                     "GPT's column names. Write the file again with gdf2a -w 16.");

  beam.x = columns.get("x", Dimension::length);
  beam.y = columns.get("y", Dimension::length);
  const auto z = columns.get("z", Dimension::length, block.position);
  if (block.position && !columns.has("t"))
    throw InputError(path.string() + ": a screen's particles need GPT's column t. Have gdf2a " +
                     "print all columns.");
  set_arrival_times(beam, columns.get("t", Dimension::time, block.time.value_or(0)), z.front());
  for (std::size_t i = 0; i < z.size(); ++i)
    beam.z[i] += z[i] - z.front();
  if (beam.size() > 2 && input::span_of(beam.z) == 0)
    beam.warnings.emplace_back("all its particles have the same z and t; if that is for lack of "
                               "digits, write it again with gdf2a -w 16");

  beam.mass = columns.get("m", Dimension::mass, options.mass);
  beam.charge = columns.get("q", Dimension::charge, options.charge);
  beam.weighting = columns.get("nmacro", Dimension::number, 1);
  beam.charge_unknown = !columns.has("nmacro");
  if (columns.has("ID"))
    beam.id = whole_ids(columns.get("ID", Dimension::number));
  // gdf2a prints four digits unless it is told otherwise.
  for (std::size_t i = 0; i < beam.size(); ++i)
    if (const auto kind = particle_with(beam.charge[i], beam.mass[i], 4e-4)) {
      beam.charge[i] = kind->charge;
      beam.mass[i] = kind->mass;
    }
  read_momenta(columns, beam);
  finish_beam(path, beam, options.max_particles);
  return beam;
}

} // namespace aqwake::io
