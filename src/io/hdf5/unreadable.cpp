// Why a file cannot be read. A sound file of another kind is never called damaged.

#include "hdf5.hpp"
#include "io/import/other_formats.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <fstream>

namespace aqwake::io::hdf5 {
namespace {

/// Empty if the file begins as HDF5 does, at its start or after a user's block.
std::string other_format(const std::filesystem::path& path) {
  std::string start(4104, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  if (start.find("\x89HDF") != std::string::npos)
    return "";
  if (start.empty())
    return "is empty. Copy or write it again.";
  if (std::string known = describe_other_format(path); !known.empty())
    return known;
  const auto printable = [](unsigned char c) {
    return c >= ' ' || c == '\t' || c == '\n' || c == '\r';
  };
  if (start.rfind("SDDS", 0) == 0)
    return "is an SDDS file, not an HDF5 file. For a beam, remove file_format.";
  if (start.rfind("PK\x03\x04", 0) == 0)
    return "is a NumPy archive, not an HDF5 file. For a beam, remove file_format.";
  if (std::all_of(start.begin(), start.end(), printable))
    return "is text, not an HDF5 file. For a beam table with a header, set file_format = "
           "\"table\".";
  return "is not an HDF5 file, nor in another format that aqwake knows. Check its name, or save "
         "it as openPMD in HDF5.";
}

} // namespace

void throw_as_input_error(const std::filesystem::path& path, const Error& error) {
  const std::string cause = error.what();
  const auto says = [&](const char* words) { return cause.find(words) != std::string::npos; };
  std::string problem = other_format(path);
  if (problem.empty() && says("version number for layout"))
    problem = "has compressed arrays in the layout of HDF5 2.0, and aqwake was built with HDF5 " +
              std::to_string(H5_VERS_MAJOR) + '.' + std::to_string(H5_VERS_MINOR) +
              ". Write it again without compression, or in h5py without libver=\"latest\".";
  if (problem.empty() && (says("filter") || says("plugin") || says("can't open directory")))
    problem = "may be compressed with a filter, such as blosc or zstd, that this HDF5 library "
              "lacks (" +
              cause +
              "). Set HDF5_PLUGIN_PATH to the filter's folder, or write the "
              "file again with gzip, lzf or no compression.";
  if (problem.empty() && says("version"))
    problem = "may be of a later HDF5 than this library (" + cause +
              "). Write it again in an earlier layout, as h5py does with libver=\"earliest\".";
  if (problem.empty())
    problem = "is damaged, incomplete or not an HDF5 file (" + cause + "). Copy or write it again.";
  throw InputError(path.string() + ' ' + problem);
}

} // namespace aqwake::io::hdf5
