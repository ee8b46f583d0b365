aqwake_add_library(diagnostics
  SOURCES
    tables/axis_ez_table.cpp
    tables/beam_distributions.cpp
    measures/beam_moments.cpp
    tables/beam_table.cpp
    common/console.cpp
    measures/carrier_envelope.cpp
    tables/jet_table.cpp
    measures/laser_probe.cpp
    tables/laser_table.cpp
    snapshots/mesh_records.cpp
    snapshots/mesh_sampler.cpp
    common/output_units.cpp
    overview/overview.cpp
    measures/peak_current.cpp
    common/progress.cpp
    measures/pulse_meter.cpp
    recorder.cpp
    tables/result_table.cpp
    snapshots/snapshots.cpp
    tables/steps_table.cpp
    summary.cpp
    overview/wake_picture.cpp
    trust/run_warnings.cpp
  PUBLIC aqwake_input aqwake_io aqwake_solver aqwake_state
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
