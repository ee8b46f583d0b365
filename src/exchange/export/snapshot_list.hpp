#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace aqwake::io {

struct Snapshot {
  std::filesystem::path file;
  double s = 0;                   ///< m
  std::vector<std::string> beams; ///< those that have particles in it
};

/// The snapshots of a run by rising s, never none. `results` is its folder, the folder of its
/// openPMD series, or one file of that. Throws InputError.
std::vector<Snapshot> list_snapshots(const std::filesystem::path& results);

} // namespace aqwake::io
