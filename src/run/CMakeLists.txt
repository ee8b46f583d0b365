aqwake_add_library(run
  SOURCES
    agreement.cpp
    checkpoint.cpp
    converge/converge.cpp
    converge/convergence_table.cpp
    convert.cpp
    ensemble.cpp
    export.cpp
    stop_policy.cpp
    launch.cpp
    converge/main_results.cpp
    output_folder.cpp
    reference.cpp
    converge/refinements.cpp
    simulation.cpp
    stored_deck.cpp
    trust.cpp
    tuning.cpp
  PRIVATE aqwake_diagnostics aqwake_parallel aqwake_setup aqwake_solver
          fmt::fmt tomlplusplus::tomlplusplus)
