// Why a file cannot be read. A sound file of another kind is never called damaged.

#include "hdf5.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <fstream>

namespace aqwake::io::hdf5 {
namespace {

constexpr const char* as_table =
    "Save its particles as a table with a header such as x_um,y_um,xi_um,ux,uy,uz,charge_pC.";

/// Empty if the file starts like none that is known.
std::string other_format(const std::filesystem::path& path) {
  std::string start(512, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  const auto begins = [&](const char* bytes) { return start.rfind(bytes, 0) == 0; };
  const auto printable = [](unsigned char c) {
    return c >= ' ' || c == '\t' || c == '\n' || c == '\r';
  };
  if (begins("SDDS"))
    return std::string("is an SDDS file, as elegant writes, which aqwake does not read. ") +
           as_table;
  if (begins("\x93NUMPY") || (begins("PK\x03\x04") && start.find(".npy") != std::string::npos))
    return std::string(
               "is a NumPy file, as Ocelot and lcodePy write, which aqwake does not read. ") +
           as_table;
  if (begins("PK\x03\x04") || begins("\x1f\x8b"))
    return "is a compressed archive. Unpack it first.";
  if (begins("version https://git-lfs"))
    return "is a pointer of Git LFS. Fetch the file itself with git lfs pull.";
  if (start.size() > 16 && std::all_of(start.begin(), start.end(), printable))
    return "is text, not an HDF5 file. For a beam table with a header, set file_format = "
           "\"table\".";
  return "";
}

} // namespace

void throw_as_input_error(const std::filesystem::path& path, const Error& error) {
  const std::string cause = error.what();
  const auto says = [&](const char* words) { return cause.find(words) != std::string::npos; };
  std::string problem = other_format(path);
  if (problem.empty() && (says("filter") || says("plugin")))
    problem =
        "may be compressed with a filter, such as lzf or blosc, that this HDF5 library lacks (" +
        cause + "). Write it again with gzip or no compression.";
  if (problem.empty() && says("version"))
    problem = "may be of a later HDF5 than this library (" + cause +
              "). Write it again in an earlier layout, as h5py does with libver=\"earliest\".";
  if (problem.empty())
    problem = "is damaged, incomplete or not an HDF5 file (" + cause + "). Copy or write it again.";
  throw InputError(path.string() + ' ' + problem);
}

} // namespace aqwake::io::hdf5
