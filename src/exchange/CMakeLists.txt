aqwake_add_library(exchange
  SOURCES
    export/hdf5_beams.cpp
    export/plain_beams.cpp
    export/reference_particle.cpp
    export/snapshot_list.cpp
    import/beam_checks.cpp
    import/codes/astra.cpp
    import/codes/beamphysics.cpp
    import/codes/coordinates.cpp
    import/codes/elegant.cpp
    import/codes/gpt.cpp
    import/codes/impactx.cpp
    import/codes/lcode.cpp
    import/codes/npz_beams.cpp
    import/codes/ocelot.cpp
    import/codes/particle_in_cell.cpp
    import/codes/species_records.cpp
    import/containers/npz.cpp
    import/containers/sdds.cpp
    import/containers/sdds_header.cpp
    import/openpmd_beam.cpp
    import/particle_kinds.cpp
  PUBLIC aqwake_io
  PRIVATE aqwake_input HDF5::HDF5 PkgConfig::AQWAKE_ARCHIVES)
