#include "snapshot_list.hpp"

#include "common/constants.hpp"
#include "io/files/isolated_read.hpp"
#include "io/import/openpmd_series.hpp"

#include <aqwake/error.hpp>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

void read_contents(Snapshot& snapshot) {
  const OpenIteration iteration(snapshot.file, {});
  if (hdf5::text(iteration.file, "software") != "aqwake" ||
      hdf5::text(iteration.file, "iterationEncoding") != "fileBased")
    throw InputError(snapshot.file.string() + " is not a snapshot of aqwake. Name a run's folder.");
  snapshot.s = constants::speed_of_light * hdf5::number(iteration.group, "time").value_or(0);
  if (const auto particles = iteration.records("particlesPath"))
    for (const std::string& name : hdf5::children(*particles))
      if (hdf5::shape_of(hdf5::open(*particles, name + "/position/x")) != hdf5::Shape{0})
        snapshot.beams.push_back(name);
}

} // namespace

std::vector<Snapshot> list_snapshots(const fs::path& results) {
  std::error_code ignored;
  NumberedFiles files{{0, results}};
  if (fs::is_directory(results, ignored))
    files = numbered_files(fs::is_directory(results / "openpmd", ignored) ? results / "openpmd"
                                                                          : results,
                           "data_", ".h5");
  if (files.empty())
    throw InputError(results.string() +
                     " holds no snapshots (openpmd/data_*.h5). Name the folder " +
                     "of a run that has output.particles = true.");
  std::vector<Snapshot> snapshots;
  for (const auto& numbered : files) {
    Snapshot& snapshot = snapshots.emplace_back();
    snapshot.file = numbered.second;
    read_isolated(
        snapshot.file, [&] { read_contents(snapshot); },
        [&](Transfer& transfer) { transfer(snapshot.s, snapshot.beams); });
  }
  return snapshots;
}

} // namespace aqwake::io
