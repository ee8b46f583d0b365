#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// Argonne's Self Describing Data Sets, versions 1 to 5: text or binary, in either byte order, by
/// rows or by columns.
namespace aqwake::io {

struct SddsValues {
  std::string unit;
  std::vector<double> values; ///< a parameter has one
};

/// The numeric parameters and columns of one page, by name.
struct SddsPage {
  std::map<std::string, SddsValues> parameters, columns;
  std::size_t rows = 0;
  std::int64_t pages = 0; ///< in the whole file
};

/// Pages count from 1; the default is the last. Throws InputError.
SddsPage read_sdds_page(const std::filesystem::path& path, std::optional<std::int64_t> page);

} // namespace aqwake::io
