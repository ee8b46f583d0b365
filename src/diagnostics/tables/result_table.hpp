#pragma once

#include "diagnostics/common/diagnostic.hpp"
#include "io/files/csv_writer.hpp"

#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// A CSV file that grows by rows, and that a resumed run cuts back to its checkpoint.
class ResultTable {
public:
  ResultTable(const Context& context, const std::string& name, std::vector<std::string> columns);

  void append(const std::vector<double>& row) { writer_.append_values(row); }
  void save(io::CheckpointWriter& checkpoint);

private:
  std::string key_;
  io::CsvWriter writer_;
};

} // namespace aqwake::diagnostics
