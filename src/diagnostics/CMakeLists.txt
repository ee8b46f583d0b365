aqwake_add_library(diagnostics
  SOURCES
    axis_ez_table.cpp
    beam_distributions.cpp
    beam_moments.cpp
    beam_table.cpp
    console.cpp
    envelope.cpp
    jet_table.cpp
    laser_probe.cpp
    laser_table.cpp
    mesh_records.cpp
    mesh_sampler.cpp
    output_units.cpp
    overview.cpp
    peak_current.cpp
    progress.cpp
    pulse_meter.cpp
    recorder.cpp
    result_table.cpp
    snapshots.cpp
    steps_table.cpp
    summary.cpp
    wake_picture.cpp
    watchman.cpp
  PUBLIC aqwake_input aqwake_io aqwake_solver aqwake_state
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
