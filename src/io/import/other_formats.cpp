#include "other_formats.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

namespace aqwake::io {
namespace {

using namespace std::string_view_literals;

constexpr auto by_beamphysics =
    "Load it with openPMD-beamphysics and save it with ParticleGroup.write.";
constexpr auto by_pipe = "Convert it with: openpmd-pipe --infile FILE --outfile beam.h5";
constexpr auto as_csv = "Save the sheet as CSV.";

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  const char *format, *way;
};

constexpr std::array<Signature, 21> signatures{{
    {0, "\x1f\x8b", "compressed with gzip", "Unpack it with gunzip."},
    {0, "\xfd\x37zXZ", "compressed with xz", "Unpack it with unxz."},
    {0, "\x5d\0\0\x80\0"sv, "compressed with lzma", "Unpack it with unlzma."},
    {0, "BZh", "compressed with bzip2", "Unpack it with bunzip2."},
    {0, "\x28\xb5\x2f\xfd", "compressed with zstd", "Unpack it with unzstd."},
    {0, "7z\xbc\xaf", "a 7-Zip archive", "Unpack it first."},
    {257, "ustar", "a tar archive", "Unpack it first."},
    {0, "\x75\x4c\x9f\x05", "a binary GDF file, as GPT writes",
     "Turn it into text with: gdf2a -w 16 -o beam.txt FILE"},
    {0, "ADIOS-BP", "an ADIOS file", by_pipe},
    {0, "\x93NUMPY", "a NumPy .npy array, which does not name its columns", save_as_table},
    {0, "MATLAB ", "a MATLAB .mat file", save_as_table},
    {0, "\x80\x04\x95", "a Python pickle", save_as_table},
    {0, "\x80\x05\x95", "a Python pickle", save_as_table},
    {0, "PAR1", "a Parquet table", save_as_table},
    {0, "root\0"sv, "a ROOT file", save_as_table},
    {0, "CDF\x01", "a NetCDF file", save_as_table},
    {0, "CDF\x02", "a NetCDF file", save_as_table},
    {0, "SDF1", "an SDF file, as EPOCH writes", save_as_table},
    {0, "\xd0\xcf\x11\xe0", "a spreadsheet or another Office document", as_csv},
    {0, "version https://git-lfs", "a pointer of Git LFS", "Fetch the file with git lfs pull."},
    {0, "!ASCII::3", "a Bmad beam in text", "Have Bmad write it with a name that ends in .h5."},
}};

std::string sentence(const std::string& format, const std::string& way) {
  return "is " + format + ". " + way;
}

/// How many numbers the next line holds; 0 if it holds anything else.
std::size_t numbers_in_line(std::istream& text) {
  std::string line;
  std::getline(text, line);
  std::istringstream cells(line);
  std::size_t count = 0;
  for (std::string cell; cells >> cell; ++count)
    if (cell.find_first_not_of("0123456789+-.eEdD") != std::string::npos)
      return 0;
  return count;
}

/// Trackers whose files are bare rows of numbers can only be told by the shape of those.
std::string describe_bare_rows(const std::string& start) {
  std::istringstream text(start);
  const std::size_t first = numbers_in_line(text >> std::ws);
  const std::size_t second = numbers_in_line(text >> std::ws);
  if (first == 0 || (text >> std::ws).eof())
    return "";
  const bool counted = first <= 3;
  if (second == 6 && (counted || first == 6))
    return std::string(
               "has six columns and no header, as the particles of IMPACT-T and OPAL do. ") +
           "If it is one of those, " + (counted ? "replace its first line by" : "begin it with") +
           " the line \"x ux y uy z uz\", and give charge in the deck. Otherwise name its "
           "columns " +
           "in a header such as x_um,y_um,xi_um,ux,uy,uz.";
  if (second == 9 && (counted || first == 9))
    return std::string("has nine columns and no header, as the particles of IMPACT-Z do, whose ") +
           "units depend on its run. Have LUME-Impact turn it into a ParticleGroup, and write "
           "that. " +
           "For another table, name the columns " +
           "in a header such as x_um,y_um,xi_um,ux,uy,uz,charge_pC.";
  return "";
}

} // namespace

std::string describe_other_format(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored))
    return "";
  std::string start(2048, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), static_cast<std::streamsize>(start.size())).gcount());
  const auto holds = [&](std::string_view words) { return start.find(words) != std::string::npos; };
  for (const Signature& known : signatures)
    if (start.size() > known.offset &&
        start.compare(known.offset, known.bytes.size(), known.bytes) == 0)
      return sentence(known.format, known.way);

  if (start.rfind("PK\x03\x04", 0) == 0 && !holds(".npy"))
    return holds("[Content_Types]") || holds("opendocument") || holds("docProps/") || holds("xl/")
               ? sentence("a spreadsheet", as_csv)
               : sentence("a zip archive", "Unpack it first.");
  if (holds("\0"sv))
    return "";
  const std::string extension = path.extension().string();
  if ((holds("{") && start.find('{') == start.find_first_not_of(" \t\r\n")) || extension == ".toml")
    return holds("openPMD") || holds("\"attributes\"") || holds("[attributes")
               ? sentence("an openPMD series in JSON or TOML", by_pipe)
               : sentence("a JSON or TOML document", save_as_table);
  if (holds("? COLUMNS") || holds("? columns") || holds("? VERSION") || holds("? version"))
    return sentence("a beam or distribution file of Genesis", save_as_table);
  if (holds("#!") && holds("# species"))
    return sentence("a Bmad beam in text", "Have Bmad write it with a name that ends in .h5.");
  return describe_bare_rows(start);
}

std::string describe_other_hdf5(const std::vector<std::string>& names) {
  const auto has = [&](const char* name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  if (has("slicelength") || has("slice000001"))
    return sentence("a particle dump of Genesis 4", by_beamphysics);
  if (has("t") && has("p") && has("xp"))
    return sentence("a distribution for Genesis 4",
                    "Save its arrays as a table with the header x,xp,y,yp,t,gamma, and give charge "
                    "in the deck.");
  if (has("x1") && has("p1"))
    return sentence(
        std::string("a raw particle dump of ") +
            (has("SIMULATION") ? "OSIRIS" : "QuickPIC, QPAD or OSIRIS") + ", in plasma units",
        "Save it as a table with the header x (1/kp),y (1/kp),xi (1/kp),ux,uy,uz,weight "
        "(the magnitude of q) and the head at larger xi, and give charge and file_density in the "
        "deck.");
  if (has("Step#0"))
    return sentence("an H5Part file, as OPAL writes", by_beamphysics);
  if (has("page1"))
    return sentence("the output of sdds2hdf", "Name the SDDS file itself.");
  return "";
}

} // namespace aqwake::io
