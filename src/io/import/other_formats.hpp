#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// Names for the formats that aqwake knows and does not read, each with a way to one that it does.
/// A description goes after the file's name. It is empty if the format is not known.
namespace aqwake::io {

inline constexpr const char* save_as_table =
    "Save its particles as a table with a header such as x_um,y_um,xi_um,ux,uy,uz,charge_pC.";

/// By the file's first bytes.
std::string describe_other_format(const std::filesystem::path& path);

/// Of a sound HDF5 file that is not openPMD, by the names in its root.
std::string describe_other_hdf5(const std::vector<std::string>& names);

} // namespace aqwake::io
