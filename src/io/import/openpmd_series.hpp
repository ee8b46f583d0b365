#pragma once

#include "io/hdf5/hdf5.hpp"

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/// Finding an iteration in an openPMD series, for the readers of beams and lasers.
namespace aqwake::io {

using NumberedFiles = std::vector<std::pair<std::int64_t, std::filesystem::path>>;

/// The files in `folder` named prefix, digits, suffix, by rising number.
NumberedFiles numbered_files(const std::filesystem::path& folder, const std::string& prefix,
                             const std::string& suffix);

/// The file that holds an iteration, by default the last. `path` is a file, a name with `%T` or
/// `%06T`, or a folder. Throws InputError.
std::filesystem::path series_file(const std::filesystem::path& path,
                                  std::optional<std::int64_t> iteration);

/// The number and the group of each iteration of an open file, by rising number.
std::vector<std::pair<std::int64_t, std::string>> iterations_in(hid_t file);

/// For a file without iterations. Names its format, if that is known.
[[noreturn]] void refuse_as_no_series(const std::filesystem::path& path, hid_t file);

/// An iteration of one file, by default its last. Throws InputError or hdf5::Error.
struct OpenIteration {
  OpenIteration(const std::filesystem::path& path, std::optional<std::int64_t> wanted);

  /// The group that `meshesPath` or `particlesPath` names, if the iteration has it.
  std::optional<hdf5::Handle> records(const char* path_attribute) const;

  hdf5::Handle file, group;
  std::int64_t index = 0;
};

/// "a, b, c", shortened if it is long.
std::string listing(const std::vector<std::string>& names);

} // namespace aqwake::io
