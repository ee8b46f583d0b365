#pragma once

#include "exchange/import/beam_file.hpp"
#include "exchange/import/containers/npz.hpp"

namespace aqwake::io {

/// A ParticleArray, as Ocelot's save_particle_array writes it.
BeamData read_ocelot_beam(const NpzFile& file, const BeamFileOptions& options);

/// lcodePy's beam file, of a run in a cylinder or in 3D.
BeamData read_lcodepy_beam(const NpzFile& file, const LcodeBeamOptions& options);

} // namespace aqwake::io
