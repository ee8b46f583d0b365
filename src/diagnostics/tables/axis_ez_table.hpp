#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "diagnostics/common/output_units.hpp"
#include "io/files/posix_file.hpp"

#include <chrono>
#include <optional>

namespace aqwake::diagnostics {

/// axis_ez.csv, which gains a column at each output step.
///
/// Keeping the columns would let memory grow with the run, and rewriting the table for each would
/// take quadratic time. So they go to a binary spool file, from which the table is rebuilt at the
/// end, and on the way as often as costs a small share of the run. The checkpoint holds the
/// spool file's checksum.
class AxisEzTable final : public Diagnostic {
public:
  explicit AxisEzTable(const Context& context);

  void step_done(const state::Step& step, const solver::StepReport& report) override;
  void save(io::CheckpointWriter& checkpoint) override;
  void finish() override;

private:
  using Clock = std::chrono::steady_clock;

  std::uint64_t spool_offset(std::size_t column, std::size_t row) const {
    return (column * rows_ + row) * sizeof(double);
  }
  void verify_spool(const Context& context);
  std::string header() const;
  void rebuild();

  const state::Problem& problem_;
  OutputUnits units_;
  std::filesystem::path table_path_, spool_path_;
  std::optional<io::PosixFile> spool_;
  std::size_t rows_;
  std::size_t columns_ = 0, columns_in_table_ = 0;
  std::uint64_t checksum_; ///< of the spool file
  Clock::time_point next_rebuild_;
};

} // namespace aqwake::diagnostics
