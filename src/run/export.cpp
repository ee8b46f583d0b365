#include <aqwake/export.hpp>

#include "exchange/export/beam_writers.hpp"
#include "exchange/export/snapshot_list.hpp"
#include "input/text/text.hpp"
#include "input/text/units.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

namespace aqwake {
namespace fs = std::filesystem;
namespace {

using input::Dimension;
using Snapshots = std::vector<io::Snapshot>;

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> extensions;
  void (*write)(const fs::path&, io::BeamData&);
};

constexpr std::array<Format, 6> formats{{{"beamphysics", {".h5", ".hdf5"}, io::write_beamphysics},
                                         {"impactx", {}, io::write_impactx},
                                         {"ocelot", {".npz"}, io::write_ocelot},
                                         {"elegant", {".sdds"}, io::write_elegant},
                                         {"astra", {".ast", ".astra", ".001"}, io::write_astra},
                                         {"table", {".csv"}, io::write_beam_table}}};

const Format& choose_format(const std::string& wanted, const fs::path& file) {
  const std::string extension = input::lower_case(file.extension().string());
  std::vector<std::string_view> names;
  for (const Format& format : formats) {
    const auto& usual = format.extensions;
    if (wanted.empty() ? !extension.empty() && std::count(usual.begin(), usual.end(), extension) > 0
                       : input::lower_case(wanted) == format.name)
      return format;
    names.push_back(format.name);
  }
  throw InputError(fmt::format("{}; give --format as one of {}",
                               wanted.empty()
                                   ? file.string() + ": the name does not tell the format"
                                   : "there is no format " + input::excerpt(wanted),
                               fmt::join(names, ", ")));
}

std::string choose_beam(const Snapshots& snapshots, const std::string& wanted,
                        const fs::path& results) {
  std::set<std::string> names;
  for (const io::Snapshot& snapshot : snapshots)
    names.insert(snapshot.beams.begin(), snapshot.beams.end());
  if (names.empty())
    throw InputError(results.string() + ": no snapshot holds particles; run the deck with "
                                        "output.particles = true");
  if (wanted.empty() ? names.size() == 1 : names.count(wanted) > 0)
    return wanted.empty() ? *names.begin() : wanted;
  throw InputError(fmt::format("{}: {}; give --beam as one of {}", results.string(),
                               wanted.empty() ? "it has several beams"
                                              : "it has no particles of " + input::excerpt(wanted),
                               fmt::join(names, ", ")));
}

std::string position_text(double s) { return input::describe_quantity(s, Dimension::length); }

/// Positions are shown with four digits, so those suffice to name one.
io::Snapshot choose_snapshot(Snapshots snapshots, const std::string& beam, const std::string& at) {
  const auto lacks_beam = [&](const io::Snapshot& snapshot) {
    return std::count(snapshot.beams.begin(), snapshot.beams.end(), beam) == 0;
  };
  snapshots.erase(std::remove_if(snapshots.begin(), snapshots.end(), lacks_beam), snapshots.end());
  if (at.empty())
    return snapshots.back();
  double s = 0;
  try {
    s = input::parse_quantity(at, Dimension::length);
  } catch (const InputError& error) {
    throw InputError(std::string("--at: ") + error.what());
  }
  const auto nearest =
      std::min_element(snapshots.begin(), snapshots.end(), [s](const auto& a, const auto& b) {
        return std::abs(a.s - s) < std::abs(b.s - s);
      });
  if (std::abs(nearest->s - s) <= 1e-3 * std::abs(s) + 1e-12)
    return *nearest;
  std::vector<std::string> near;
  for (auto other = nearest - std::min<std::ptrdiff_t>(nearest - snapshots.begin(), 3);
       other != snapshots.end() && near.size() < 7; ++other)
    near.push_back(position_text(other->s));
  throw InputError(
      fmt::format("--at: no snapshot has the beam {} at s = {}; the nearest are at {}; "
                  "choose one, or run again with that position in output.at",
                  beam, position_text(s), fmt::join(near, ", ")));
}

void require_free(const fs::path& file, const Snapshots& snapshots, bool overwrite) {
  std::error_code absent;
  if (fs::is_directory(file, absent) || !file.has_filename())
    throw InputError(file.string() + ": is a folder; name a file with -o");
  // Viewers, and resumed runs, take every file there for a snapshot.
  const fs::path folder = fs::absolute(file).parent_path();
  for (const io::Snapshot& snapshot : snapshots)
    if (fs::equivalent(file, snapshot.file, absent) ||
        (folder.filename() == "openpmd" &&
         fs::equivalent(folder, snapshot.file.parent_path(), absent)))
      throw InputError(file.string() + ": lies among the run's snapshots; choose another place");
  if (fs::exists(file, absent) && !overwrite)
    throw InputError(file.string() + ": exists; choose another name with -o, or add --overwrite");
}

/// The other codes follow particles from plane to plane.
void leave_out_backward(io::BeamData& beam) {
  std::vector<bool> backward(beam.size());
  std::transform(beam.pz.begin(), beam.pz.end(), backward.begin(), [](double p) { return p <= 0; });
  if (const auto count = beam.remove(backward))
    beam.warnings.push_back(
        fmt::format("{} particles do not move forward and are left out", count));
  if (!(std::accumulate(beam.weighting.begin(), beam.weighting.end(), 0.0) > 0))
    throw InputError("the beam " + beam.species +
                     " has no charge that moves forward; choose "
                     "another with --beam, or another snapshot with --at");
}

} // namespace

ExportReport export_beam(const fs::path& results, const fs::path& file,
                         const ExportOptions& options) {
  const Format& format = choose_format(options.format, file);
  const Snapshots snapshots = io::list_snapshots(results);
  require_free(file, snapshots, options.overwrite);
  io::BeamFileOptions reading;
  reading.species = choose_beam(snapshots, options.beam, results);
  const io::Snapshot snapshot = choose_snapshot(snapshots, reading.species, options.at);
  io::BeamData beam = io::read_openpmd_beam(snapshot.file, reading);
  leave_out_backward(beam);
  if (beam.depth > 0)
    beam.warnings.push_back("the beam is a slab from a planar run, and its charge is that of " +
                            position_text(beam.depth) + " in y; other codes take it for a bunch");
  format.write(file, beam);

  const double charge =
      std::abs(beam.charge[0]) * std::accumulate(beam.weighting.begin(), beam.weighting.end(), 0.0);
  return {fmt::format("{}: {} particles of {} with {}, at s = {}, in the format {}\n",
                      file.string(), beam.size(), beam.species,
                      input::describe_quantity(charge, Dimension::charge),
                      position_text(snapshot.s), format.name),
          beam.warnings};
}

} // namespace aqwake
