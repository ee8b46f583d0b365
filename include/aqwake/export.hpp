#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace aqwake {

/// The options of `aqwake export`. Each has a default that an empty text stands for.
struct ExportOptions {
  std::string beam;   ///< by default the only one
  std::string at;     ///< a snapshot's position, such as "5 mm"; by default the beam's last
  std::string format; ///< by default from the file's name
  bool overwrite = false;
};

struct ExportReport {
  std::string text; ///< what was written
  std::vector<std::string> warnings;
};

/// Writes one beam from the snapshots in a run's folder to `file`, in the form that another code
/// reads. Throws InputError, or RunError if the file cannot be written.
ExportReport export_beam(const std::filesystem::path& results, const std::filesystem::path& file,
                         const ExportOptions& options = {});

} // namespace aqwake
