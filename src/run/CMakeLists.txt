aqwake_add_library(run
  SOURCES
    agreement.cpp
    checkpoint.cpp
    converge.cpp
    convergence_table.cpp
    convert.cpp
    gate.cpp
    launch.cpp
    main_results.cpp
    output_folder.cpp
    reference.cpp
    refinements.cpp
    simulation.cpp
    stored_deck.cpp
    tuning.cpp
  PRIVATE aqwake_diagnostics aqwake_parallel aqwake_setup aqwake_solver
          fmt::fmt tomlplusplus::tomlplusplus)
