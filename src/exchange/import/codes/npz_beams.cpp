#include "npz_beams.hpp"

#include "io/import/openpmd_series.hpp"
#include "io/import/other_formats.hpp"

#include <aqwake/error.hpp>

namespace aqwake::io {

BeamData read_npz_beam(const std::filesystem::path& path, const BeamFileOptions& options,
                       const LcodeBeamOptions& lcode) {
  const NpzFile file(path);
  if (file.has("rparticles"))
    return read_ocelot_beam(file, options);
  if (file.has("xi") && file.has("q_norm"))
    return read_lcodepy_beam(file, lcode);
  if (file.names().empty())
    throw InputError(path.string() + " is a zip archive with no NumPy arrays. Unpack it first.");
  throw InputError(path.string() +
                   " is a NumPy archive, but not a beam of Ocelot or lcodePy: its " +
                   "arrays are " + listing(file.names()) + ". " + save_as_table);
}

} // namespace aqwake::io
