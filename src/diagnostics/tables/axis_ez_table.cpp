#include "axis_ez_table.hpp"

#include "diagnostics/common/output_names.hpp"
#include "io/files/csv_writer.hpp"

#include <algorithm>
#include <fcntl.h>
#include <fstream>

namespace aqwake::diagnostics {

namespace {
constexpr std::size_t values_per_band = std::size_t{1} << 16;
constexpr std::chrono::seconds shortest_pause{1};
constexpr int pause_per_rebuild_time = 50;
} // namespace

AxisEzTable::AxisEzTable(const Context& context)
    : problem_(context.problem), units_(context.problem),
      table_path_(context.folder / names::axis_ez),
      spool_path_(context.folder / names::axis_ez_spool), rows_(problem_.grid.layers() + 1),
      next_rebuild_(Clock::now() + shortest_pause) {
  columns_ = std::count_if(problem_.steps.begin(), problem_.steps.begin() + context.first_step,
                           [](const state::Step& step) { return step.output; });
  const std::uint64_t bytes = spool_offset(columns_, 0);
  if (bytes > 0 && io::readable_file_size(spool_path_) < bytes)
    throw InputError(spool_path_.string() + ": shorter than when the checkpoint was written; "
                                            "restore it, or start again with --overwrite");
  std::error_code reported_by_open;
  std::filesystem::create_directories(spool_path_.parent_path(), reported_by_open);
  spool_.emplace(spool_path_, O_WRONLY | O_CREAT, spool_path_);
  spool_->truncate(bytes);
}

void AxisEzTable::step_done(const state::Step& step, const solver::StepReport& report) {
  if (step.output) {
    const auto* bytes = reinterpret_cast<const char*>(report.axis_ez.data());
    spool_->write_at(spool_offset(columns_, 0), {bytes, rows_ * sizeof(double)});
    ++columns_;
  }
  if (Clock::now() >= next_rebuild_)
    rebuild();
}

void AxisEzTable::save(io::CheckpointWriter&) { spool_->sync(); }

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
