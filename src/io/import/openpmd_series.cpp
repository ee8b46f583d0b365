#include "openpmd_series.hpp"

#include "other_formats.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <charconv>
#include <set>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

constexpr const char* digits = "0123456789";

std::optional<std::int64_t> parse_index(const std::string& text) {
  std::int64_t index = 0;
  if (text.find_first_not_of(digits) != std::string::npos ||
      std::from_chars(text.data(), text.data() + text.size(), index).ec != std::errc())
    return std::nullopt;
  return index;
}

std::vector<std::string> file_names(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end;
       !error && entry != end; entry.increment(error))
    names.push_back(entry->path().filename().string());
  return names;
}

/// Picks from pairs of iteration and place, sorted by iteration and not empty.
template <class Entries>
auto choose(const Entries& entries, std::optional<std::int64_t> wanted, const fs::path& path) {
  if (!wanted)
    return entries.back();
  std::vector<std::string> available;
  for (const auto& entry : entries) {
    if (entry.first == *wanted)
      return entry;
    available.push_back(std::to_string(entry.first));
  }
  throw InputError(path.string() + " has no iteration " + std::to_string(*wanted) +
                   ". Choose one of: " + listing(available) + ".");
}

/// The one series in a folder, as a file name or a pattern.
std::string series_in(const fs::path& folder) {
  std::set<std::string> series;
  for (const fs::path name : file_names(folder)) {
    const std::string extension = name.extension().string(), stem = name.stem().string();
    if ((extension != ".h5" && extension != ".hdf5") || stem.front() == '.')
      continue;
    const std::string prefix = stem.substr(0, stem.find_last_not_of(digits) + 1);
    series.insert(prefix == stem ? name.string() : (prefix + "%T").append(extension));
  }
  // The folder of a run's results.
  if (std::error_code ignored; series.empty() && fs::is_directory(folder / "openpmd", ignored) &&
                               !fs::is_symlink(folder / "openpmd", ignored))
    return "openpmd";
  // An ADIOS series is refused as such by the caller.
  for (const fs::path name : series.empty() ? file_names(folder) : std::vector<std::string>{})
    if (name.extension().string().rfind(".bp", 0) == 0)
      return name.string();
  if (series.size() == 1)
    return *series.begin();
  if (series.empty())
    throw InputError("the folder " + folder.string() +
                     " has no .h5 files. Name an openPMD file, or the folder that holds them.");
  throw InputError("the folder " + folder.string() + " holds several series. Name one of: " +
                   listing({series.begin(), series.end()}) + ".");
}

} // namespace

std::string listing(const std::vector<std::string>& names) {
  constexpr std::size_t shown = 20;
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i < shown || i + 1 == names.size())
      text += (i > 0 ? ", " : "") + names[i];
    else if (i == shown)
      text += ", ...";
  }
  return text;
}

NumberedFiles numbered_files(const fs::path& folder, const std::string& prefix,
                             const std::string& suffix) {
  NumberedFiles files;
  for (const auto& name : file_names(folder)) {
    if (name.size() <= prefix.size() + suffix.size() || name.rfind(prefix, 0) != 0 ||
        name.substr(name.size() - suffix.size()) != suffix)
      continue;
    const auto length = name.size() - prefix.size() - suffix.size();
    if (const auto index = parse_index(name.substr(prefix.size(), length)))
      files.emplace_back(*index, folder / name);
  }
  std::sort(files.begin(), files.end());
  return files;
}

fs::path series_file(const fs::path& path, std::optional<std::int64_t> iteration) {
  std::error_code ignored;
  if (path.extension().string().rfind(".bp", 0) == 0)
    throw InputError(path.string() + " is an ADIOS series, and aqwake reads only HDF5. " +
                     "Convert it with: openpmd-pipe --infile FILE --outfile beam.h5");
  if (fs::is_directory(path, ignored))
    return series_file(path / series_in(path), iteration);
  if (fs::exists(path, ignored))
    return path;

  const std::string name = path.filename().string();
  for (auto start = name.find('%'); start != std::string::npos; start = name.find('%', start + 1)) {
    const auto end = name.find_first_not_of(digits, start + 1);
    if (end == std::string::npos || name[end] != 'T')
      continue;
    const auto files =
        numbered_files(path.parent_path(), name.substr(0, start), name.substr(end + 1));
    if (files.empty())
      throw InputError("no file matches " + path.string() + ". Check the name; " +
                       "%T stands for the iteration's digits.");
    return choose(files, iteration, path).second;
  }
  return path;
}

std::vector<std::pair<std::int64_t, std::string>> iterations_in(hid_t file) {
  if (!hdf5::exists(file, "data"))
    return {};
  const auto data = hdf5::open(file, "data");
  if (hdf5::is_dataset(data))
    return {};
  std::vector<std::pair<std::int64_t, std::string>> iterations;
  for (const auto& name : hdf5::children(data))
    if (const auto number = parse_index(name))
      iterations.emplace_back(*number, "data/" + name);
  // HDF5 has no steps, so a variable-based series is one iteration, which lies in /data itself.
  if (iterations.empty() && hdf5::text(file, "iterationEncoding") == "variableBased") {
    const double index = hdf5::number(data, "snapshot").value_or(0);
    iterations.emplace_back(index > 0 && index < 1e18 ? static_cast<std::int64_t>(index) : 0,
                            "data");
  }
  std::sort(iterations.begin(), iterations.end());
  return iterations;
}

void refuse_as_no_series(const fs::path& path, hid_t file) {
  const std::string other = describe_other_hdf5(hdf5::children(file));
  throw InputError(path.string() + ' ' +
                   (other.empty() ? "is HDF5 but has no openPMD iteration (a group /data/N). Write "
                                    "it again as an openPMD series."
                                  : other));
}

OpenIteration::OpenIteration(const fs::path& path, std::optional<std::int64_t> wanted)
    : file(hdf5::open_file(path)) {
  const auto iterations = iterations_in(file);
  if (iterations.empty())
    refuse_as_no_series(path, file);
  const auto chosen = choose(iterations, wanted, path);
  index = chosen.first;
  group = hdf5::open(file, chosen.second);
}

std::optional<hdf5::Handle> OpenIteration::records(const char* path_attribute) const {
  const std::string name = hdf5::text(file, path_attribute).value_or("");
  if (!hdf5::exists(group, name))
    return std::nullopt;
  return hdf5::open(group, name);
}

} // namespace aqwake::io
