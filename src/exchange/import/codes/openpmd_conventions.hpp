#pragma once

#include "species_records.hpp"

/// The three ways in which openPMD files describe a beam.
namespace aqwake::io {

BeamData read_particle_in_cell(const SpeciesRecords& species, hid_t file, hid_t iteration,
                               const BeamFileOptions& options);
BeamData read_beamphysics(const SpeciesRecords& species, const BeamFileOptions& options);
BeamData read_impactx(const SpeciesRecords& species);

} // namespace aqwake::io
