#include "axis_ez_table.hpp"

#include "diagnostics/common/output_names.hpp"
#include "io/files/csv_writer.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fcntl.h>
#include <fstream>
#include <functional>
#include <sstream>

namespace aqwake::diagnostics {

namespace {
constexpr std::size_t values_per_band = std::size_t{1} << 16;
constexpr std::chrono::seconds shortest_pause{1};
constexpr int pause_per_rebuild_time = 50;
constexpr const char* checksum_key = "checksum/axis_ez.bin";
constexpr std::uint64_t checksum_of_nothing = 0xcbf29ce484222325;

/// FNV-1a, which goes on from any point and, unlike a sum, notices zeros and swapped blocks.
std::uint64_t extend_checksum(std::uint64_t checksum, std::string_view bytes) {
  for (const char byte : bytes)
    checksum = (checksum ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return checksum;
}

/// Calls `visit` with the number and the values of each row of one of the run's own tables.
void for_each_row(const std::filesystem::path& path,
                  const std::function<void(std::size_t, const std::vector<double>&)>& visit) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  for (std::size_t row = 0; std::getline(file, line); ++row) {
    std::vector<double> values;
    std::istringstream cells(line);
    for (std::string cell; std::getline(cells, cell, ',');)
      std::from_chars(cell.data(), cell.data() + cell.size(), values.emplace_back());
    visit(row, values);
  }
}

/// What the tables can confirm of a column, in GV/m.
struct Column {
  std::size_t step = 0;
  double highest = -HUGE_VAL, lowest = HUGE_VAL;
  double moment = 0, scale = 0; ///< sums of E_z and of |E_z|, weighted by the row

  void add(std::size_t row, double ez) {
    highest = std::max(highest, ez);
    lowest = std::min(lowest, ez);
    moment += ez * static_cast<double>(row + 1);
    scale += std::abs(ez) * static_cast<double>(row + 1);
  }
};

/// For checkpoints of version 0.1.0, which have no checksum. steps.csv has each column's extremes,
/// and axis_ez.csv the whole of those columns that it has caught up with.
bool agrees_with_tables(const std::filesystem::path& folder, const std::vector<Column>& columns) {
  const auto near = [](double a, double b, double scale) {
    return std::isfinite(scale) && std::abs(a - b) <= 1e-9 * scale;
  };
  bool agrees = true;
  auto next = columns.begin();
  for_each_row(folder / names::steps, [&](std::size_t row, const std::vector<double>& values) {
    constexpr std::size_t ez_max = 2, ez_min = 3; // their places in that version
    if (next == columns.end() || row != next->step || values.size() <= ez_min)
      return;
    const double scale = std::abs(values[ez_max]) + std::abs(values[ez_min]);
    agrees = agrees && std::isfinite(next->moment) && near(next->highest, values[ez_max], scale) &&
             near(next->lowest, values[ez_min], scale);
    ++next;
  });

  std::vector<Column> tabled;
  for_each_row(folder / names::axis_ez, [&](std::size_t row, const std::vector<double>& values) {
    for (std::size_t i = 1; i < values.size() && i <= columns.size(); ++i) {
      tabled.resize(std::max(tabled.size(), i));
      tabled[i - 1].add(row, values[i]);
    }
  });
  for (std::size_t i = 0; i < tabled.size(); ++i)
    agrees = agrees && near(columns[i].moment, tabled[i].moment, tabled[i].scale);
  return agrees;
}
} // namespace

AxisEzTable::AxisEzTable(const Context& context)
    : problem_(context.problem), units_(context.problem),
      table_path_(context.folder / names::axis_ez),
      spool_path_(context.folder / names::axis_ez_spool), rows_(problem_.grid.layers() + 1),
      checksum_(checksum_of_nothing), next_rebuild_(Clock::now() + shortest_pause) {
  columns_ = std::count_if(problem_.steps.begin(), problem_.steps.begin() + context.first_step,
                           [](const state::Step& step) { return step.output; });
  const std::uint64_t bytes = spool_offset(columns_, 0);
  if (bytes > 0 && io::readable_file_size(spool_path_) < bytes)
    throw InputError(spool_path_.string() + ": shorter than when the checkpoint was written; "
                                            "restore it, or start again with --overwrite");
  if (bytes > 0)
    verify_spool(context);
  std::error_code reported_by_open;
  std::filesystem::create_directories(spool_path_.parent_path(), reported_by_open);
  spool_.emplace(spool_path_, O_WRONLY | O_CREAT, spool_path_);
  spool_->truncate(bytes);
}

void AxisEzTable::verify_spool(const Context& context) {
  std::ifstream spool(spool_path_, std::ios::binary);
  std::vector<double> ez(rows_);
  std::vector<Column> columns;
  for (int step = 0; step < context.first_step; ++step) {
    if (!problem_.steps[step].output)
      continue;
    auto* bytes = reinterpret_cast<char*>(ez.data());
    spool.read(bytes, static_cast<std::streamsize>(rows_ * sizeof(double)));
    checksum_ = extend_checksum(checksum_, {bytes, rows_ * sizeof(double)});
    columns.push_back({static_cast<std::size_t>(step)});
    for (std::size_t row = 0; row < rows_; ++row)
      columns.back().add(row, units_.gv_per_m(ez[row]));
  }
  const bool has_checksum = context.resume->contains(checksum_key);
  if (spool && (has_checksum ? context.resume->read_scalar<std::uint64_t>(checksum_key) == checksum_
                             : agrees_with_tables(context.folder, columns)))
    return;
  throw InputError(spool_path_.string() + ": damaged, since it does not hold the field that " +
                   (has_checksum ? "the checkpoint recorded" : "steps.csv and axis_ez.csv have") +
                   "; restore it from a copy, or start again with --overwrite");
}

void AxisEzTable::step_done(const state::Step& step, const solver::StepReport& report) {
  if (step.output) {
    const std::string_view bytes(reinterpret_cast<const char*>(report.axis_ez.data()),
                                 rows_ * sizeof(double));
    spool_->write_at(spool_offset(columns_, 0), bytes);
    checksum_ = extend_checksum(checksum_, bytes);
    ++columns_;
  }
  if (Clock::now() >= next_rebuild_)
    rebuild();
}

void AxisEzTable::save(io::CheckpointWriter& checkpoint) {
  spool_->sync();
  checkpoint.write_scalar<std::uint64_t>(checksum_key, checksum_);
}

void AxisEzTable::finish() { rebuild(); }

std::string AxisEzTable::header() const {
  std::string text = "xi_um";
  std::size_t column = 0;
  for (auto step = problem_.steps.begin(); column < columns_; ++step) {
    if (step->output) {
      text += ',' + io::position_label(units_.position_um(step->s) * 1e-6);
      ++column;
    }
  }
  return text + '\n';
}

void AxisEzTable::rebuild() {
  if (columns_ == columns_in_table_)
    return;
  const auto started = Clock::now();
  std::ifstream spool;
  spool.rdbuf()->pubsetbuf(nullptr, 0); // the reads are short and far apart
  spool.open(spool_path_, std::ios::binary);
  io::AtomicFile table(table_path_);
  io::PosixFile file(table.temporary_path(), O_WRONLY | O_CREAT | O_TRUNC, table_path_);

  const std::size_t band_rows = std::clamp<std::size_t>(values_per_band / columns_, 1, rows_);
  std::vector<double> band(band_rows * columns_);
  std::string text = header();
  std::uint64_t written = 0;
  for (std::size_t first = 0; first < rows_; first += band_rows) {
    const std::size_t count = std::min(band_rows, rows_ - first);
    for (std::size_t column = 0; column < columns_; ++column) {
      spool.seekg(static_cast<std::streamoff>(spool_offset(column, first)));
      spool.read(reinterpret_cast<char*>(&band[column * band_rows]),
                 static_cast<std::streamsize>(count * sizeof(double)));
    }
    if (!spool)
      throw RunError(spool_path_.string() + ": removed or cut short while the run needed it");
    for (std::size_t row = 0; row < count; ++row) {
      const double zeta = static_cast<double>(first + row) * problem_.grid.dzeta();
      text += io::format_number(units_.xi_um(zeta));
      for (std::size_t column = 0; column < columns_; ++column) {
        text += ',';
        text += io::format_number(units_.gv_per_m(band[column * band_rows + row]));
      }
      text += '\n';
    }
    file.write_at(written, text);
    written += text.size();
    text.clear();
  }
  file.close();
  table.commit();

  columns_in_table_ = columns_;
  const auto now = Clock::now();
  next_rebuild_ = now + shortest_pause + pause_per_rebuild_time * (now - started);
}

} // namespace aqwake::diagnostics
