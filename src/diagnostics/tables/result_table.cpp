#include "result_table.hpp"

#include <utility>

namespace aqwake::diagnostics {

ResultTable::ResultTable(const Context& context, const std::string& name,
                         std::vector<std::string> columns)
    : key_("bytes/" + name),
      writer_(context.resume
                  ? io::CsvWriter::resume_at_size(context.folder / name, std::move(columns),
                                                  context.resume->read_scalar<std::uint64_t>(key_))
                  : io::CsvWriter(context.folder / name, std::move(columns))) {}

void ResultTable::save(io::CheckpointWriter& checkpoint) {
  writer_.sync();
  checkpoint.write_scalar<std::uint64_t>(key_, writer_.size_bytes());
}

} // namespace aqwake::diagnostics
