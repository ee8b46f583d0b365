// The readers of beams that are not HDF5, with the two functions that tell a file's format. Each is
// a program of its own, which AQWAKE_READER selects.
#include "binary_readers.hpp"
#include "fuzzing.hpp"
#include "input/deck/beam_format.hpp"
#include "io/import/other_formats.hpp"

#include <zip.h>

using namespace aqwake;
using namespace aqwake::fuzz;

namespace {

constexpr const char* file = "beam.any";

/// A changed byte in an archive only fails its checksum. So an input that is no archive is taken
/// as members, each "name\n" and its bytes, with a separator between them, and is packed here.
void save_as_archive(std::string_view members) {
  constexpr std::string_view separator = "\n--\n";
  zip_t* archive = zip_open(file, ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  require(archive != nullptr, "the scratch folder can be written");
  while (!members.empty()) {
    auto member = members.substr(0, members.find(separator));
    members.remove_prefix(std::min(members.size(), member.size() + separator.size()));
    const std::string name(member.substr(0, std::min<std::size_t>(member.find('\n'), 40)));
    member.remove_prefix(std::min(member.size(), name.size() + 1));
    zip_source_t* source = zip_source_buffer(archive, member.data(), member.size(), 0);
    if (const auto index = zip_file_add(archive, name.c_str(), source, 0); index < 0)
      zip_source_free(source);
    else
      zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  if (zip_close(archive) != 0)
    zip_discard(archive);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view reader = AQWAKE_READER;
  const auto bytes = as_text(data, size);
  if (reader == "npz" && bytes.substr(0, 2) != "PK")
    save_as_archive(bytes);
  else
    save(file, bytes);
  input::format_by_content(file);
  io::describe_other_format(file);

  io::BeamFileOptions options;
  options.max_particles = 100'000;
  if (size % 8 == 0)
    options.iteration = 1;
  const auto read = [&] {
    check_beam(reader == "sdds"    ? io::read_elegant_beam(file, options)
               : reader == "astra" ? io::read_astra_beam(file, options)
               : reader == "gpt"   ? io::read_gpt_beam(file, options)
                                   : io::read_npz_beam(file, options, {1e23, 1e-6, 0, 100'000}));
  };
  require_named(refusal_of(read), file);
  return 0;
}
